:- module(apertium_actions,
          [ env_record/1,
            next_blank/2,               % +Env, -Blank
            peek_blank/2,               % +Env, -Blank
            lu/6,                       % +Env, +Size, +First, +Sources, +Pieces, -Text
            mlu/7,                      % +Stage, +Env, +Size, +First, +Sources, +Units, -Text
            let_variable/5,             % +Env, +Size, +Number, +Sources, +Value
            append_variable/5,          % +Env, +Size, +Number, +Sources, +Value
            take_lemma/3,               % +Env, +Word, +Sources
            discarded/3,                % +Env, +Element, +Line
            recursing/4,                % +Variables, +Circle, +Place, :Call
            present/1,                  % +Word
            next_word/4                 % +Words, +Missing, -Word, -Rest
          ]).
:- encoding(utf8).
:- use_module(library(apply), [exclude/3, foldl/4]).
:- reexport(case).
:- reexport(parts).
:- use_module('../fields').
:- use_module('../replies', [raise/4]).

/** <module> What compiled rules call

A rule changes its words and its environment in place.

A word-bound blank, such as `[[t:b:1]]`, is formatting that moves with a word's lemma, even when the lemma
passes through a variable. So each value comes with its Sources: the words whose lemmas it contains, and the
numbers of the variables that it reads.
*/

% The environment of a rule. Compiled rules take it apart by position, so the emitter fixes this order.
%
%   - variables: a term with the value of each variable;
%   - blanks: the blanks between the matched words that have not been written yet;
%   - size: the number of words matched;
%   - has_bound: `true` once the stream has had a word-bound blank. It is `numbers` if those only say which
%     word is which; they then go wherever a lemma goes, even where Apertium would drop them;
%   - bounds: a term with the word-bound blanks of each variable;
%   - in_unit: `true` from an `mlu` until the next `lu`, as mlu/7 explains;
%   - notes: `off`, or a list of remarks for the trace, the latest first;
%   - keeps_case: `true` if instructions that change letter case are to do nothing.
:- fields(env(variables, blanks, size, has_bound, bounds, in_unit, notes, keeps_case)).

%!  next_blank(+Env, -Blank) is det.
%!  peek_blank(+Env, -Blank) is det.
%
%   Blank is the first unwritten blank, or a space if none is left. next_blank/2 also uses it up.

next_blank(Env, Blank) :-
    field(env:blanks, Env, Blanks),
    (   Blanks = [Blank|Rest]
    ->  set_field(env:blanks, Env, Rest)
    ;   Blank = ' '
    ).

peek_blank(Env, Blank) :-
    ( field(env:blanks, Env, [Blank|_]) -> true ; Blank = ' ' ).

%!  next_word(+Words, +Missing, -Word, -Rest) is det.
%
%   Word is the first of Words, or Missing if there is none.

next_word([], Missing, Missing, []).
next_word([Word|Rest], _, Word, Rest).

%!  recursing(+Variables, +Circle:atom, +Place, :Call) is det.
%
%   Make a call that leads a macro back to itself. Each level keeps its frames and its values of the variables,
%   so the depth allowed is 250,000, or less if the variables are long.

:- meta_predicate recursing(+, +, +, 0).

recursing(Variables, Circle, Place, Call) :-
    ( nb_current(apertium_depth, Depth), integer(Depth) -> true ; Depth = 0 ),
    (   ( Depth < 64 ; Depth mod 64 =:= 0 ),
        Variables =.. [_|Values],
        foldl(add_length, Values, 4000, Weight),
        Depth * Weight > 1_000_000_000
    ->  raise(limit, Place, "~w, and has not ended after ~D calls", [Circle, Depth])
    ;   Deeper is Depth + 1,
        b_setval(apertium_depth, Deeper),
        call(Call),
        b_setval(apertium_depth, Depth)
    ).

add_length(Value, Sum0, Sum) :-
    atom_length(Value, Length),
    Sum is Sum0 + Length.

%!  present(+Word) is semidet.
%
%   Word was really read. A position beyond the words read holds an empty word with 0 for its bound blank.

present(Word) :-
    bound_blank(Word, Blank),
    Blank \== 0.

bound_blank(w(_, _, _, _, _, _, Blank), Blank).
bound_blank(w(_, _, _, Blank), Blank).

%!  lu(+Env, +Size, +First, +Sources, +Pieces, -Text:string) is det.
%
%   Text is a lexical unit, or empty if its pieces are. If Size is 1, it has the bound blank of First.

lu(env(_, _, _, false, _, false, _, _), _, _, _, Pieces, Text) :-
    !,
    (   all_empty(Pieces)
    ->  Text = ""
    ;   closed(Pieces, Closed),
        atomics_to_string(['^'|Closed], Text)
    ).
lu(Env, Size, First, Sources, Pieces, Text) :-
    set_field(env:in_unit, Env, false),
    atomics_to_string(Pieces, Word),
    (   sub_string(Word, 0, _, _, "[["),
        functor(First, w, 7)            % Only apertium-transfer takes such a word to have its ^.
    ->  string_concat(Word, "$", Text)
    ;   unit(Env, Size, First, Sources, Word, Text)
    ).

all_empty([]).
all_empty([''|Pieces]) :-
    all_empty(Pieces).

closed([], ['$']).
closed([Piece|Pieces], [Piece|Closed]) :-
    closed(Pieces, Closed).

%!  mlu(+Stage, +Env, +Size, +First, +Sources, +Units:list(list), -Text:string) is det.
%
%   Text is a multiword. From a multiword until the next `lu`, apertium-transfer does not carry word-bound
%   blanks into variables, and `in_unit` reproduces that.

mlu(Stage, Env, Size, First, Sources, Units, Text) :-
    ( Stage == transfer -> set_field(env:in_unit, Env, true) ; true ),
    multiword(Units, "", Word),
    unit(Env, Size, First, Sources, Word, Text).

multiword([], Word, Word).
multiword([Pieces|Units], Word0, Word) :-
    atomics_to_string(Pieces, Unit),
    (   Word0 \== "",
        string_code(1, Unit, Code),
        Code \== 0'#
    ->  atomics_to_string([Word0, +, Unit], Word1)
    ;   string_concat(Word0, Unit, Word1)
    ),
    multiword(Units, Word1, Word).

unit(_, _, _, _, "", "") :-
    !.
unit(Env, Size, First, Sources, Word, Text) :-
    (   field(env:has_bound, Env, numbers),
        bound_blanks(Sources, Env, '', Blank),
        Blank \== ''
    ->  true
    ;   Size =:= 1
    ->  bound_blanks([First], Env, '', Blank)
    ;   Size > 1
    ->  bound_blanks(Sources, Env, '', Blank)
    ;   Blank = ''
    ),
    (   field(env:has_bound, Env, numbers)
    ->  atomic_list_concat(Words, '$ ^', Word),     % Real rules write several words as one unit.
        atomic_list_concat(['$ ', Blank, ^], Between),
        atomic_list_concat(Words, Between, Inside)
    ;   Inside = Word
    ),
    atomics_to_string([Blank, ^, Inside, $], Text).

bound_blanks([], _, Blank, Blank).
bound_blanks([Source|Sources], Env, Blank0, Blank) :-
    (   integer(Source)
    ->  field(env:bounds, Env, Bounds),
        arg(Source, Bounds, Next)
    ;   bound_blank(Source, Next)
    ),
    merged(Blank0, Next, Blank1),
    bound_blanks(Sources, Env, Blank1, Blank).

merged(First, Second, Merged) :-
    (   ( Second == '' ; Second == 0 )
    ->  Merged = First
    ;   First == ''
    ->  Merged = Second
    ;   ( atom_concat(Open, ']]', First) -> true ; Open = First ),
        ( atom_concat('[[', Close, Second) -> true ; Close = Second ),
        atomic_list_concat([Open, '; ', Close], Merged)
    ).

%!  let_variable(+Env, +Size, +Number, +Sources, +Value) is det.
%!  append_variable(+Env, +Size, +Number, +Sources, +Value) is det.
%
%   Give a variable its new Value. Appending keeps the bound blanks that it had.

let_variable(Env, Size, Number, Sources, Value) :-
    fields(env, Env, [variables=Variables, has_bound=HasBound, bounds=Bounds]),
    setarg(Number, Variables, Value),
    (   HasBound == false
    ->  true
    ;   HasBound == numbers
    ->  ( Value == '' -> Blank = '' ; bound_blanks(Sources, Env, '', Blank) ),
        setarg(Number, Bounds, Blank)
    ;   setarg(Number, Bounds, ''),
        bind(Env, Size, Number, Sources)
    ).

append_variable(Env, Size, Number, Sources, Value) :-
    field(env:variables, Env, Variables),
    setarg(Number, Variables, Value),
    bind(Env, Size, Number, Sources).

% In Apertium, a word-bound blank does not pass from one variable to another.
bind(Env, Size, Number, Sources) :-
    (   (   fields(env, Env, [has_bound=numbers, bounds=Bounds])
        ->  exclude(==(Number), Sources, Others)
        ;   fields(env, Env, [has_bound=true, bounds=Bounds, in_unit=false]),
            Size > 1,
            exclude(integer, Sources, Others)
        )
    ->  bound_blanks([Number|Others], Env, '', Blank),
        setarg(Number, Bounds, Blank)
    ;   true
    ).

%!  take_lemma(+Env, +Word, +Sources) is det.
%
%   Word has been given a lemma. If that is of other words, it takes their numbers.

take_lemma(Env, Word, Sources) :-
    bound_blanks(Sources, Env, '', Blank),
    (   Blank \== '', present(Word)
    ->  functor(Word, _, Last),
        setarg(Last, Word, Blank)
    ;   true
    ).

%!  discarded(+Env, +Element, +Line) is det.
%
%   Note for the trace that a `let` or a `modify-case` had nothing to change.

discarded(Env, Element, Line) :-
    field(env:notes, Env, Notes),
    (   Notes == off
    ->  true
    ;   set_field(env:notes, Env, [discarded(Element, Line)|Notes])
    ).

:- module(apertium_actions,
          [ next_blank/2,               % +Env, -Blank
            peek_blank/2,               % +Env, -Blank
            lu/6,                       % +Env, +Size, +First, +Sources, +Pieces, -Text
            mlu/7,                      % +Stage, +Env, +Size, +First, +Sources, +Units, -Text
            let_variable/5,             % +Env, +Size, +Number, +Sources, +Value
            append_variable/5,          % +Env, +Size, +Number, +Sources, +Value
            discarded/3,                % +Env, +Element, +Line
            present/1,                  % +Word
            next_word/4                 % +Words, +Missing, -Word, -Rest
          ]).
:- encoding(utf8).
:- reexport(case).
:- reexport(parts).

/** <module> What compiled rules call

A rule changes its words, and this environment, in place:

    env(Variables, Blanks, Size, HasBound, VariableBounds, InUnit, Notes)

Blanks is the queue of blanks, and Size the number of words matched. HasBound is `true` once the stream has
had a word-bound blank. Such a blank follows its word's lemma, also through a variable: the Sources of a
value are the words whose lemmas it has and the numbers of the variables that it reads. Notes is `off`, or
a list for the trace.
*/

%!  next_blank(+Env, -Blank) is det.
%!  peek_blank(+Env, -Blank) is det.
%
%   Blank is the first in the queue, or a space. Only output takes it off.

next_blank(Env, Blank) :-
    arg(2, Env, Blanks),
    (   Blanks = [Blank|Rest]
    ->  setarg(2, Env, Rest)
    ;   Blank = ' '
    ).

peek_blank(Env, Blank) :-
    ( arg(2, Env, [Blank|_]) -> true ; Blank = ' ' ).

%!  next_word(+Words, +Missing, -Word, -Rest) is det.
%
%   Word is the first of Words, or Missing if there is none.

next_word([], Missing, Missing, []).
next_word([Word|Rest], _, Word, Rest).

%!  present(+Word) is semidet.
%
%   A position beyond the words that were read holds an empty word with 0 for its bound blank.

present(Word) :-
    bound_blank(Word, Blank),
    Blank \== 0.

bound_blank(w(_, _, _, _, _, _, Blank), Blank).
bound_blank(w(_, _, _, Blank), Blank).

%!  lu(+Env, +Size, +First, +Sources, +Pieces, -Text:string) is det.
%
%   Text is a lexical unit, or empty if its pieces are. If Size is 1, it has the bound blank of First.

lu(env(_, _, _, false, _, false, _), _, _, _, Pieces, Text) :-
    !,
    (   all_empty(Pieces)
    ->  Text = ""
    ;   closed(Pieces, Closed),
        atomics_to_string(['^'|Closed], Text)
    ).
lu(Env, Size, First, Sources, Pieces, Text) :-
    setarg(6, Env, false),
    atomics_to_string(Pieces, Word),
    (   sub_string(Word, 0, _, _, "[[")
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
%   Text is a multiword. After one, and until its next `lu`, apertium-transfer binds no blank to a variable.

mlu(Stage, Env, Size, First, Sources, Units, Text) :-
    ( Stage == transfer -> setarg(6, Env, true) ; true ),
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
    (   Size =:= 1
    ->  bound_blanks([First], Env, '', Blank)
    ;   Size > 1
    ->  bound_blanks(Sources, Env, '', Blank)
    ;   Blank = ''
    ),
    atomics_to_string([Blank, ^, Word, $], Text).

bound_blanks([], _, Blank, Blank).
bound_blanks([Source|Sources], Env, Blank0, Blank) :-
    (   integer(Source)
    ->  arg(5, Env, Bounds),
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
    Env = env(Variables, _, _, HasBound, Bounds, _, _),
    setarg(Number, Variables, Value),
    (   HasBound == false
    ->  true
    ;   setarg(Number, Bounds, ''),
        bind(Env, Size, Number, Sources)
    ).

append_variable(Env, Size, Number, Sources, Value) :-
    arg(1, Env, Variables),
    setarg(Number, Variables, Value),
    bind(Env, Size, Number, Sources).

bind(Env, Size, Number, Sources) :-
    (   Env = env(_, _, _, true, Bounds, false, _),
        Size > 1
    ->  bound_blanks([Number|Sources], Env, '', Blank),
        setarg(Number, Bounds, Blank)
    ;   true
    ).

%!  discarded(+Env, +Element, +Line) is det.
%
%   Note for the trace that a `let` or a `modify-case` had nothing to change.

discarded(Env, Element, Line) :-
    arg(7, Env, Notes),
    (   Notes == off
    ->  true
    ;   setarg(7, Env, [discarded(Element, Line)|Notes])
    ).

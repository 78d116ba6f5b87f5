:- module(prs_hints,
          [ learn_words/2,              % +Past, +Facts
            hint/5,                     % +Scene, +Mode, +Wanted, +Context, -Hint
            closest/3                   % +Scene, +Wanted, -Facts
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/5, foldl/6]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../../fields').
:- use_module(scene).

/** <module> Facts that a pattern only just misses

Each hint repairs the pattern in one way, and then finds a fact for it in the readings of the near match.

Atoms that differ only in quotes, letter case or Unicode spelling have the same skeleton, which Python gives
as python:skeleton/2. The vocabulary is kept in the scene's past, as the keys skeleton(Atom), word(Skeleton,
Atom), predicate(Name, Arity) and rows(Stage, Name, Arity). It only grows, since the store has the last word.
*/

%!  learn_words(+Past:trie, +Facts:list) is det.
%
%   Add the predicates and the atoms of Facts to the vocabulary.

learn_words(Past, Facts) :-
    forall(member(Fact, Facts),
           (   functor(Fact, Name, Arity),
               trie_update(Past, predicate(Name, Arity), true),
               forall(( word_in(Fact, Word), skeleton(Past, Word, Skeleton) ),
                      trie_update(Past, word(Skeleton, Word), true))
           )).

word_in(Term, Word) :-
    (   atomic(Term)
    ->  Word = Term
    ;   compound(Term),
        Term \= var(_),
        (   compound_name_arity(Term, Word, _)
        ;   arg(_, Term, Argument),
            word_in(Argument, Word)
        )
    ).

skeleton(Past, Word, Skeleton) :-
    (   trie_lookup(Past, skeleton(Word), Known)
    ->  Skeleton = Known
    ;   format(string(Text), "~w", [Word]),
        python:skeleton(Text, Reply),
        atom_string(Skeleton, Reply),
        trie_insert(Past, skeleton(Word), Skeleton)
    ).

%!  hint(+Scene, +Mode, +Wanted, +Context, -Hint) is nondet.
%
%   Hint is hint(Repair, Fact), for a Fact that is there in part of Context and would fit the pattern Wanted
%   after Repair. That is spelling(Pairs), of each Written-Found; `undeclared`, for a table that is declared
%   after the rule; `arity`; `predicate`; or `swapped`, which comes last.

hint(Scene, Mode, Wanted, Context, hint(Repair, Fact)) :-
    nonvar(Wanted),
    copy_term(Wanted, Own, _),
    repair(Repair, Scene, Mode, Own, Fact),
    (   Repair == swapped
    ->  Where = Mode
    ;   Repair == undeclared
    ->  Where = row
    ;   member(Where, [fact, row])
    ),
    present(Scene, Where, Fact, Context, _).

repair(spelling([Pair|Pairs]), Scene, Mode, Wanted, Fact) :-
    field(scene:past, Scene, Past),
    ( Mode == row -> learn_rows(Scene, Wanted) ; true ),
    respelt(Past, Mode, Wanted, Fact, [Pair|Pairs], []).
repair(undeclared, _, fact, Fact, Fact).
repair(arity, Scene, _, Wanted, Fact) :-
    field(scene:past, Scene, Past),
    Wanted =.. [Name|Arguments],
    length(Arguments, Arity),
    trie_gen(Past, predicate(Name, Other)),
    length(Others, Other),
    (   Other > Arity
    ->  subsequence(Arguments, Others)
    ;   Other < Arity,
        ( append(Others, _, Arguments) ; without_variables(Arguments, Others) )
    ),
    Fact =.. [Name|Others].
repair(predicate, Scene, fact, Wanted, Fact) :-
    field(scene:past, Scene, Past),
    Wanted =.. [Name|Arguments],
    \+ trie_gen(Past, predicate(Name, _)),
    length(Arguments, Arity),
    similar_predicates(Past, Name, Arity, Names),
    member(Other, Names),
    Fact =.. [Other|Arguments].
repair(swapped, _, _, Wanted, Fact) :-
    Wanted =.. [Name|Arguments],
    append(Before, [First|Rest], Arguments),
    append(Between, [Second|After], Rest),
    First \== Second,
    append(Between, [First|After], Swapped),
    append(Before, [Second|Swapped], Others),
    Fact =.. [Name|Others].

% A large table is not read whole. Its other words are found only by the usual changes of case.
learn_rows(Scene, Wanted) :-
    fields(scene, Scene, [rules=Rules, stage=Stage, past=Past]),
    functor(Wanted, Name, Arity),
    (   trie_insert(Past, rows(Stage, Name, Arity), true)
    ->  functor(Row, Name, Arity),
        findall(Row, limit(500, ( table_row(Rules, Row, Goal), call(Goal) )), Rows),
        learn_words(Past, Rows)
    ;   true
    ).

respelt(Past, Mode, Term, Other) -->
    (   { atomic(Term) }
    ->  respelt_word(Past, Mode, Term, Other)
    ;   { compound(Term), \+ subsumes_term(var(_), Term) }
    ->  { compound_name_arguments(Term, Name, Arguments) },
        respelt_word(Past, fact, Name, OtherName),
        { atom(OtherName) },
        foldl(respelt(Past, Mode), Arguments, Others),
        { compound_name_arguments(Other, OtherName, Others) }
    ;   { Other = Term }
    ).

respelt_word(_, _, Word, Word) -->
    [].
respelt_word(Past, Mode, Word, Other) -->
    { skeleton(Past, Word, Skeleton),
      (   trie_gen(Past, word(Skeleton, Other))
      ;   Mode == row,
          atom(Word),
          recased(Word, Other)
      ),
      Other \== Word
    },
    [Word-Other].

recased(Word, Other) :-
    downcase_atom(Word, Lower),
    (   Other = Lower
    ;   sub_atom(Lower, 0, 1, After, First),
        sub_atom(Lower, 1, After, 0, Rest),
        upcase_atom(First, Capital),
        atom_concat(Capital, Rest, Other)
    ).

subsequence([], _).
subsequence([Item|Items], [First|Rest]) :-
    (   Item = First,
        subsequence(Items, Rest)
    ;   subsequence([Item|Items], Rest)
    ).

without_variables([], []).
without_variables([Argument|Arguments], Kept) :-
    (   Kept = [Argument|Rest]
    ;   var(Argument),
        Rest = Kept
    ),
    without_variables(Arguments, Rest).

similar_predicates(Past, Name, Arity, Names) :-
    skeleton(Past, Name, Skeleton),
    findall(Other,
            (   trie_gen(Past, predicate(Other, Arity)),
                skeleton(Past, Other, OtherSkeleton),
                similar(Past, Skeleton, OtherSkeleton)
            ),
            Names).

similar(Past, One, Other) :-
    (   trie_lookup(Past, similar(One, Other), Verdict)
    ->  true
    ;   atom_codes(One, Ones),
        atom_codes(Other, Others),
        ( Ones \== Others, slip(Ones, Others) -> Verdict = true ; Verdict = false ),
        trie_insert(Past, similar(One, Other), Verdict)
    ),
    Verdict == true.

% One name abbreviates the other, or they are a slip or two of the finger apart. Short names are all alike.
slip(Ones, Others) :-
    length(Ones, Length),
    length(Others, OtherLength),
    min(Length, OtherLength) >= 3,
    (   ( append(Ones, _, Others) ; append(Others, _, Ones) )
    ->  true
    ;   ( min(Length, OtherLength) >= 8 -> Most = 2 ; Most = 1 ),
        abs(Length - OtherLength) =< Most,
        edits(Ones, Others, Most)
    ).

edits(Same, Same, _) :-
    !.
edits([Code|Ones], [Code|Others], Most) :-
    !,
    edits(Ones, Others, Most).
edits(Ones0, Others0, Most) :-
    succ(Less, Most),
    (   Ones0 = [_|Ones], Others0 = [_|Others]
    ;   Ones0 = [_|Ones], Others0 = Others
    ;   Ones0 = Ones, Others0 = [_|Others]
    ;   Ones0 = [A, B|Ones], Others0 = [B, A|Others]
    ),
    edits(Ones, Others, Less).

%!  closest(+Scene, +Wanted, -Facts:list) is det.
%
%   A few facts with the predicate of Wanted and the fewest other arguments. The first argument counts double,
%   so that a fact about the same node is closer than one about another.

closest(Scene, Wanted, Facts) :-
    findall(Distance-Fact, near_fact(Scene, Wanted, Fact, Distance), Pairs),
    sort(Pairs, Sorted),
    findall(Fact, limit(3, ( Sorted = [Least-_|_], member(Least-Fact, Sorted) )), Facts).

near_fact(Scene, Wanted, Fact, Distance) :-
    compound(Wanted),
    compound_name_arguments(Wanted, Name, Arguments),
    functor(Wanted, Name, Arity),
    functor(Fact, Name, Arity),
    present(Scene, fact, Fact, 1, _),
    Fact =.. [_|Found],
    foldl(difference, Arguments, Found, 2-0, _-Distance),
    Distance > 0.

difference(Wanted, Found, Weight-Distance0, 1-Distance) :-
    (   Wanted \= Found
    ->  Distance is Distance0 + Weight
    ;   Distance = Distance0
    ).

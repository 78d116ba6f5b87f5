% Turns the lexicon's rows into analyses, and says where the cue of a sense must stand.

:- ensure_loaded(english).

:- assert(instantiation_pattern(spanish_tags(+, +, +, -))).
:- assert(instantiation_pattern(stands(+, +, +))).

%!  spanish_tags(+EnglishTags, +Spanish, +Gender, -Tags) is det.
%
%   A noun's gender may fix its number too, as in `f.pl`. `GD` leaves the gender to agreement.

spanish_tags([n|English], _, Gender, [n|Tags]) :-
    !,
    (   atomic_list_concat([Own, Number], '.', Gender)
    ->  Tags = [Own, Number]
    ;   last(English, Number)
    ->  Tags = [Gender, Number]
    ;   Tags = [Gender]
    ).
spanish_tags([adj|English], _, Gender, [adj|Tags]) :-
    !,
    exclude(==(sint), English, Degree),
    ( Gender == mf -> Tags = [mf|Degree] ; Tags = Degree ).
spanish_tags([vblex|Form], Verb, _, [vblex, pron|Form]) :-
    atomic_list_concat([Head|_], #, Verb),
    ends(Head, rse, _),
    !.
spanish_tags(Tags, _, _, Tags).

%!  stands(+Place, +Word, +Cue) is semidet.
%
%   Word and Cue are nodes, which a stream numbers from left to right.

stands(Place, var(Word), var(Cue)) :-
    reach(Place, From, To),
    Distance is Cue - Word,
    between(From, To, Distance).

reach(previous, -1, -1).
reach(absorbs, -1, -1).
reach(next, 1, 1).
reach(joins, 1, 1).
reach(ahead, 1, 3).
reach(near, -15, 15).

% The plural of a French noun.

:- assert(instantiation_pattern(plural(+, -))).

plural(Noun, Plural) :-
    ending(Ending, Replacement),
    atom_concat(Stem, Ending, Noun),
    !,
    atom_concat(Stem, Replacement, Plural).

ending(al, aux).
ending(eau, eaux).
ending(s, s).
ending(x, x).
ending('', s).

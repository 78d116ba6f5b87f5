:- module(toy, [replace/4]).

%!  replace(+Rules:atom, +Disabled:list, +Word:string, -Reply:string) is det.
%
%   Reply has a record with the number and the new word of the first rule for Word, or is empty.

replace(Rules, Disabled, Word, Reply) :-
    atom_string(Old, Word),
    (   Rules:word(Old, Number, New),
        \+ memberchk(Number, Disabled)
    ->  format(string(Reply), "rule\t~d\t~k~n", [Number, New])
    ;   Reply = ""
    ).

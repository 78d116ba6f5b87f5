% English word forms for passive.prs.

%!  past(+Participle, -Past) is semidet.
past(Participle, Past) :- irregular(Participle, Past), !.
past(Form, Form) :- sub_atom(Form, _, _, 0, ed), !.
past(Form, Form) :-
    memberchk(Form, [bought, brought, built, caught, cut, felt, fought, found, heard, held, hit, hurt, kept, laid,
                     left, lost, made, met, paid, put, read, said, sent, set, shot, sold, spent, struck, taught,
                     told, understood, won]).

irregular(beaten, beat).      irregular(begun, began).    irregular(bitten, bit).     irregular(broken, broke).
irregular(chosen, chose).     irregular(done, did).       irregular(drawn, drew).     irregular(driven, drove).
irregular(eaten, ate).        irregular(given, gave).     irregular(grown, grew).     irregular(known, knew).
irregular(run, ran).          irregular(seen, saw).       irregular(shown, showed).   irregular(spoken, spoke).
irregular(stolen, stole).     irregular(sung, sang).      irregular(taken, took).     irregular(thrown, threw).
irregular(worn, wore).        irregular(written, wrote).

%!  third_singular(+Lemma, -Form) is det.
third_singular(have, has) :- !.
third_singular(Lemma, Form) :-
    member(End, [s, x, z, ch, sh, o]), sub_atom(Lemma, _, _, 0, End), !,
    atom_concat(Lemma, es, Form).
third_singular(Lemma, Form) :-
    atom_concat(Stem, y, Lemma), sub_atom(Stem, _, 1, 0, Last), \+ memberchk(Last, [a, e, o, u]), !,
    atom_concat(Stem, ies, Form).
third_singular(Lemma, Form) :- atom_concat(Lemma, s, Form).

%!  pronoun(?Subject, ?Object) is nondet.
pronoun('I', me).  pronoun(he, him).    pronoun(she, her).    pronoun(we, us).    pronoun(they, them).
pronoun('He', 'Him').  pronoun('She', 'Her').  pronoun('We', 'Us').  pronoun('They', 'Them').

%!  no_agent(+Noun) is semidet.
%   After "by", these nouns give a time, a measure or a means.
no_agent(Noun) :-
    memberchk(Noun, [accident, century, chance, day, end, hand, means, mistake, month, percent, time, way, year]).

%!  capital(+Word, -Capitalised) is det.
capital(me, me) :- !.  % It is about to become "I".
capital(Word, Capitalised) :-
    sub_atom(Word, 0, 1, _, First), sub_atom(Word, 1, _, 0, Rest),
    upcase_atom(First, Upper), atom_concat(Upper, Rest, Capitalised).

%!  small(+Word, +Lemma, -Small) is semidet.
%   A word loses its capital unless its lemma has one.
small(Word, Lemma, Small) :- downcase_atom(Lemma, Lemma), downcase_atom(Word, Small).

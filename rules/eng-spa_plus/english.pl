% English inflection, and the Spanish cognates of English words.

:- encoding(utf8).
:- use_module(letters).

:- assert(instantiation_pattern(inflected(+, -, -))).
:- assert(instantiation_pattern(likeliest(+, +, -, -))).
:- assert(instantiation_pattern(cognates(+, -))).
:- assert(instantiation_pattern(cognate(+, +, -, -))).

%!  name_like(+Form) is semidet.

name_like(Form) :-
    sub_atom(Form, 0, 1, _, First),
    upcase_atom(First, First),
    \+ downcase_atom(First, First),
    \+ ( member(Ending, [ian, ians, ism, ic]), ends(Form, Ending, Stem), atom_length(Stem, Length), Length > 4 ).

%!  inflected(+Form, -Stem, -Analyses) is nondet.
%
%   Form may be a regular form of Stem, with any of these lists of tags.

inflected(Form, Form, [[n, sg], [adj], [adv], [vblex, inf], [vblex, pres]]).
inflected(Form, Stem, Analyses) :-
    suffix(Suffix, Replacement, Analyses),
    ends(Form, Suffix, Base),
    (   atom_concat(Base, Replacement, Stem)
    ;   Replacement == '',
        undoubled(Base, Stem)
    ).

suffix(Suffix, Replacement, [[n, pl], [vblex, pri, p3, sg]]) :-
    member(Suffix-Replacement, [s-'', es-'', ies-y]).
suffix(Suffix, Replacement, [[vblex, past], [vblex, pp]]) :-
    member(Suffix-Replacement, [ed-'', ed-e, ied-y]).
suffix(ing, Replacement, [[vblex, ger], [vblex, pprs]]) :-
    member(Replacement, ['', e]).

undoubled(Base, Stem) :-
    sub_atom(Base, Before, 1, 0, Last),
    sub_atom(Base, 0, Before, _, Stem),
    ends(Stem, Last, _).

%!  likeliest(+Before, +Found, -Stem, -Tags) is semidet.
%
%   Of the lists [Stem|Tags] in Found, the one that best follows a word of the class Before.

likeliest(Before, Found, Stem, Tags) :-
    (   expected(Before, Tags)
    ;   member(Tags, [[adj], [n|_], [adv], [vblex, past], [vblex, ger], [vblex, pri|_], [vblex, inf]])
    ),
    memberchk([Stem|Tags], Found),
    !.

expected(Before, [vblex, pp]) :-
    memberchk(Before, [vbser, vbhaver, det, pr]).
expected(Before, [vblex, inf]) :-
    memberchk(Before, [vaux, vbmod, vbdo]).
expected(prn, [vblex, Tense|_]) :-
    member(Tense, [past, pri, pres]).

%!  cognates(+Form, -Found) is det.
%
%   Found has a list [Stem|Tags] for each analysis of Form that has a cognate.

cognates(Form, Found) :-
    findall([Stem, Class|Tags],
            ( inflected(Form, Stem, Analyses), member([Class|Tags], Analyses), cognate(Stem, Class, _, _) ),
            Found).

%!  cognate(+English, +Class, -Spanish, -Gender) is semidet.
%
%   Spanish has a star, since it is a guess.

cognate(English, Class, Spanish, Gender) :-
    lower(English, Word),
    ending(Class, Ending, Replacement, Gender),
    ends(Word, Ending, Root),
    atom_length(Root, Length),
    Length > 2,
    atom_chars(Root, Letters),
    \+ ( member(Foreign, [w, k]), memberchk(Foreign, Letters) ),
    !,
    initial(Letters, Begun),
    respelt(Begun, Spelt),
    ( sub_atom(Replacement, 0, _, _, ic), Class \== vblex -> stressed(Spelt, Final) ; Final = Spelt ),
    atomic_list_concat([*|Final], Stem),
    atom_concat(Stem, Replacement, Spanish).

ending(n, tion, ción, f).       ending(n, ssion, sión, f).      ending(n, sion, sión, f).
ending(n, bility, bilidad, f).  ending(n, ity, idad, f).        ending(n, ism, ismo, m).
ending(n, ologist, ólogo, m).   ending(n, ist, ista, mf).       ending(n, ment, mento, m).
ending(n, ance, ancia, f).      ending(n, ancy, ancia, f).      ending(n, ence, encia, f).
ending(n, ency, encia, f).      ending(n, ure, ura, f).         ending(n, logy, logía, f).
ending(n, graphy, grafía, f).   ending(n, nomy, nomía, f).      ending(n, cracy, cracia, f).
ending(n, ator, ador, m).       ending(n, or, or, m).           ending(n, ium, io, m).
ending(n, ian, iano, m).        ending(n, ite, ita, f).         ending(n, ine, ina, f).
ending(n, ide, ido, m).         ending(n, sis, sis, f).         ending(n, ia, ia, f).
ending(adj, ical, ico, 'GD').   ending(adj, ic, ico, 'GD').     ending(adj, ive, ivo, 'GD').
ending(adj, eous, eo, 'GD').    ending(adj, ous, oso, 'GD').    ending(adj, ary, ario, 'GD').
ending(adj, ory, orio, 'GD').   ending(adj, ian, iano, 'GD').   ending(adj, tial, cial, mf).
ending(adj, al, al, mf).        ending(adj, able, able, mf).    ending(adj, ible, ible, mf).
ending(adj, ant, ante, mf).     ending(adj, ent, ente, mf).     ending(adj, ular, ular, mf).
ending(adv, ically, icamente, -).  ending(adv, ally, almente, -).  ending(adv, ively, ivamente, -).
ending(adv, ously, osamente, -).   ending(adv, ably, ablemente, -).  ending(adv, ently, entemente, -).
ending(vblex, ize, izar, -).    ending(vblex, ise, izar, -).    ending(vblex, ify, ificar, -).
ending(vblex, ate, ar, -).

initial([s, Next|Rest], [e, s, Next|Rest]) :-
    memberchk(Next, [c, p, t]),
    !.
initial([i, m, m|Rest], [i, n, m|Rest]) :-
    !.
initial([u, n, Next|Rest], [i, n, Next|Rest]) :-
    Next \== i,
    !.
initial(Letters, Letters).

respelt([], []).
respelt(Letters, Spelt) :-
    spelling(English, Spanish),
    append(English, Rest, Letters),
    !,
    append(Spanish, More, Spelt),
    respelt(Rest, More).
respelt([Letter|Rest], [Letter|More]) :-
    respelt(Rest, More).

spelling([p, h], [f]).
spelling([t, h], [t]).
spelling([c, h, r], [c, r]).
spelling([c, h, o], [c, o]).
spelling([c, h, a], [c, a]).
spelling([q, u, a], [c, u, a]).
spelling([t, i, o, n], [c, i, o, n]).
spelling([y], [i]).
spelling([Letter, Letter], [Letter]) :-
    \+ memberchk(Letter, [r, e, o]).

% Before -ico, the last vowel is stressed.
stressed(Letters, Stressed) :-
    reverse(Letters, Backwards),
    append(After, [Vowel|Before], Backwards),
    memberchk(Vowel-Accented, [a-á, e-é, i-í, o-ó, u-ú]),
    !,
    append(After, [Accented|Before], Changed),
    reverse(Changed, Stressed).
stressed(Letters, Letters).

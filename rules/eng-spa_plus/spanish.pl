% Regular Spanish inflection, for the words that the generator does not have, and the spelling of numbers.

:- encoding(utf8).
:- use_module(letters).

:- assert(instantiation_pattern(spelt(+, +, -))).
:- assert(instantiation_pattern(spanish_number(+, -))).
:- assert(instantiation_pattern(decade(+, -))).

%!  spelt(+Lemma, +Tags, -Form) is det.

spelt(Lemma, Tags, Form) :-
    ( regular(Tags, Lemma, Found) -> Form = Found ; Form = Lemma ).

regular([n|Tags], Lemma, Form) :-
    last(Tags, pl),
    atomic_list_concat(Words, ' ', Lemma),
    plural_phrase(Words, Plurals),
    atomic_list_concat(Plurals, ' ', Form).
regular([adj|Tags], Lemma, Form) :-
    \+ sub_atom(Lemma, _, _, _, ' '),
    ( memberchk(f, Tags), ends(Lemma, o, Stem) -> atom_concat(Stem, a, Singular) ; Singular = Lemma ),
    ( last(Tags, pl) -> plural(Singular, Form) ; Form = Singular ).
regular([vblex, pp|Agreement], Verb, Form) :-
    conjugation(Verb, Stem, Vowel),
    ( Vowel == a -> atom_concat(Stem, ado, Participle) ; atom_concat(Stem, ido, Participle) ),
    regular([adj|Agreement], Participle, Form).
regular([vblex, ger|_], Verb, Form) :-
    conjugation(Verb, Stem, Vowel),
    ( Vowel == a -> atom_concat(Stem, ando, Form) ; atom_concat(Stem, iendo, Form) ).
regular([vblex, Tense, Person, Number], Verb, Form) :-
    conjugation(Verb, Stem, Vowel),
    nth1(Place, [p1-sg, p2-sg, p3-sg, p1-pl, p2-pl, p3-pl], Person-Number),
    endings(Tense, Vowel, Endings),
    nth1(Place, Endings, Ending),
    ( memberchk(Tense, [fti, cni]) -> atom_concat(Verb, Ending, Form) ; joined(Stem, Vowel, Ending, Form) ).

% A noun and its adjectives agree, up to a preposition: "redes sociales", "campos de batalla".
plural_phrase([Word|Words], [Plural|Plurals]) :-
    \+ memberchk(Word, [de, del, el]),
    !,
    plural(Word, Plural),
    plural_phrase(Words, Plurals).
plural_phrase(Words, Words).

plural(Word, Plural) :-
    member(Ending-Replacement, [ón-ones, án-anes, z-ces, s-s, a-as, e-es, o-os, ú-ús, ''-es]),
    ends(Word, Ending, Stem),
    !,
    atom_concat(Stem, Replacement, Plural).

conjugation(Verb, Stem, Vowel) :-
    member(Ending-Vowel, [ar-a, er-e, ir-i]),
    ends(Verb, Ending, Stem).

endings(pri, a, [o, as, a, amos, áis, an]).
endings(pri, e, [o, es, e, emos, éis, en]).
endings(pri, i, [o, es, e, imos, ís, en]).
endings(prs, a, [e, es, e, emos, éis, en]).
endings(prs, _, [a, as, a, amos, áis, an]).
endings(pii, a, [aba, abas, aba, ábamos, abais, aban]).
endings(pii, _, [ía, ías, ía, íamos, íais, ían]).
endings(ifi, a, [é, aste, ó, amos, asteis, aron]).
endings(ifi, _, [í, iste, ió, imos, isteis, ieron]).
endings(fti, _, [é, ás, á, emos, éis, án]).
endings(cni, _, [ía, ías, ía, íamos, íais, ían]).

% The stem keeps its sound before e.
joined(Stem, a, Ending, Form) :-
    sub_atom(Ending, 0, 1, _, First),
    memberchk(First, [e, é]),
    member(Letter-Spelling, [c-qu, g-gu, z-c]),
    ends(Stem, Letter, Base),
    !,
    atomic_list_concat([Base, Spelling, Ending], Form).
joined(Stem, _, Ending, Form) :-
    atom_concat(Stem, Ending, Form).

%!  spanish_number(+English, -Spanish) is semidet.
%
%   Swaps the point and the commas of a number such as 1,234.5. Fails for any other text, such as a version or a date.

spanish_number(English, Spanish) :-
    atom_codes(English, Codes),
    phrase(number(Swapped), Codes),
    Swapped \== Codes,
    atom_codes(Spanish, Swapped).

number(Codes) --> digits(Whole), thousands(Groups), fraction(Fraction), percent(Sign),
    { append([Whole, Groups, Fraction, Sign], Codes) }.

digits([Digit|Digits]) --> [Digit], { code_type(Digit, digit) }, ( digits(Digits) -> [] ; { Digits = [] } ).

thousands([0'., A, B, C|More]) --> ",", digits([A, B, C]), !, thousands(More).
thousands([]) --> [].

fraction([0',|Digits]) --> ".", !, digits(Digits).
fraction([]) --> [].

percent([0'%]) --> "%", !.
percent([]) --> [].

%!  grouped(+Number) is semidet.
%
%   Number has thousands, and nothing after them.

grouped(Number) :-
    atom_codes(Number, Codes),
    phrase(( digits(_), thousands([_|_]) ), Codes).

%!  continued(+First, +Second) is semidet.
%
%   With a comma between them, the two are one number.

continued(First, Second) :-
    grouped(First),
    atomic_list_concat([First, Second], ',', Whole),
    spanish_number(Whole, _).

%!  amount(+Number) is semidet.
%
%   Thousands or a percent sign show that Number is an amount.

amount(Number) :-
    member(Mark, [',', '%']),
    sub_atom(Number, _, _, _, Mark),
    !.

%!  year(+Lemma) is semidet.

year(Lemma) :-
    integer(Lemma),
    between(1000, 2200, Lemma).

%!  decade(+Lemma, -Year) is semidet.
%
%   Lemma is like `@1950s`. The bilingual dictionary lacks decades, and so marks them.

decade(Lemma, Year) :-
    atom_concat(@, Years, Lemma),
    ends(Years, s, Digits),
    atom_number(Digits, Year),
    year(Year).

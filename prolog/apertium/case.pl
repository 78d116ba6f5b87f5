:- module(apertium_case,
          [ case_of/2,                  % +Text, -Case
            lower/2,                    % +Text, -Lower
            copy_case/3,                % +Model, +Text, -Cased
            copy_lemma_case/3           % +Model, +Text, -Cased
          ]).
:- encoding(utf8).
:- use_module(memo).
:- autoload(special_casing, [special_casing/3]).

/** <module> Letter case, as Apertium has it in the locale C.UTF-8

All texts are atoms. The bridge fixes Prolog's character classes to C.UTF-8.
*/

:- dynamic known_upper/2, known_title/2, known_lower/2.

%!  case_of(+Text, -Case) is det.
%
%   Case is `aa`, 'Aa' or 'AA'. Only the first and last characters count, and a lone capital is 'Aa'.

case_of(Text, Case) :-
    (   string_code(1, Text, First),
        ( First < 128 -> First =< 0'Z, First >= 0'A ; is_capital(First) )
    ->  atom_length(Text, Length),
        (   Length > 1,
            string_code(Length, Text, Last),
            is_capital(Last)
        ->  Case = 'AA'
        ;   Case = 'Aa'
        )
    ;   Case = aa
    ).

% Prolog also counts Roman numerals, circled letters and digraphs such as ǅ.
is_capital(Code) :-
    (   Code < 128
    ->  Code >= 0'A, Code =< 0'Z
    ;   code_type(Code, upper),
        \+ between(0x2160, 0x216F, Code),
        \+ between(0x24B6, 0x24CF, Code),
        \+ ( Code > 0x1C4, special_casing(Code, _, [Code]) )
    ).

%!  copy_case(+Model, +Text, -Cased) is det.
%
%   Cased is Text in the case of Model. An empty model changes nothing.

copy_case(Model, Text, Cased) :-
    (   Model == ''
    ->  Cased = Text
    ;   case_of(Model, Case),
        in_case(Case, Text, Cased)
    ).

%!  copy_lemma_case(+Model, +Text, -Cased) is det.
%
%   As copy_case/3, but the tags in Text stay as they are.

copy_lemma_case(Model, Text, Cased) :-
    (   sub_atom_icasechk(Text, Start, '<'),
        findall(After, sub_atom(Text, _, 1, After, '>'), Afters),
        sort(Afters, [Left|_])
    ->  sub_atom(Text, 0, Start, _, Lemma),
        ( sub_atom(Text, Start, _, Left, Tags) -> true ; sub_atom(Text, Start, _, 0, Tags) ),
        sub_atom(Text, _, Left, 0, Queue),
        case_of(Model, Case),
        in_case(Case, Lemma, CasedLemma),
        ( Case == 'AA' -> in_case(Case, Queue, CasedQueue) ; lower(Queue, CasedQueue) ),
        atomic_list_concat([CasedLemma, Tags, CasedQueue], Cased)
    ;   copy_case(Model, Text, Cased)
    ).

in_case(aa, Text, Lower) :-
    lower(Text, Lower).
in_case('Aa', Text, Title) :-
    (   known_title(Text, Title)
    ->  true
    ;   atom_codes(Text, Codes),
        title(Codes, Cased),
        atom_codes(Title, Cased),
        remember(known_title(Text, Title))
    ).
in_case('AA', Text, Upper) :-
    (   known_upper(Text, Upper)
    ->  true
    ;   atom_codes(Text, Codes),
        upper(Codes, Cased),
        atom_codes(Upper, Cased),
        remember(known_upper(Text, Upper))
    ).

%!  lower(+Text, -Lower) is det.

lower(Text, Lower) :-
    downcase_atom(Text, Plain),
    (   Plain == Text
    ->  Lower = Text
    ;   known_lower(Text, Lower)
    ->  true
    ;   atom_codes(Text, Codes),
        lower(Codes, 0' , Cased, []),
        atom_codes(Lower, Cased),
        remember(known_lower(Text, Lower))
    ).

lower([], _, Rest, Rest).
lower([Code|Codes], Previous, Cased, Rest) :-
    (   Code == 0'İ
    ->  Cased = [0'i, 0x307|Tail]
    ;   Code == 0'Σ,
        is_cased(Previous),
        \+ ( Codes = [Next|_], is_cased(Next) )
    ->  Cased = [0'ς|Tail]
    ;   one_for_one(downcase_atom, Code, Lower),
        Cased = [Lower|Tail]
    ),
    lower(Codes, Code, Tail, Rest).

is_cased(Code) :-
    ( code_type(Code, upper) -> true ; code_type(Code, lower) ).

upper([], []).
upper([Code|Codes], Cased) :-
    capital(upper, Code, Cased, Rest),
    upper(Codes, Rest).

capital(Kind, Code, Cased, Rest) :-
    (   ( Code == 0'ß ; Code > 0x148 ),
        special_casing(Code, Upper, Title)
    ->  ( Kind == upper -> joined(Upper, Rest, Cased) ; joined(Title, Rest, Cased) )
    ;   one_for_one(upcase_atom, Code, Capital),
        Cased = [Capital|Rest]
    ).

joined([], Rest, Rest).
joined([Code|Codes], Rest, [Code|Joined]) :-
    joined(Codes, Rest, Joined).

% SWI-Prolog 9.0.4 cannot capitalise a Latin-1 text whose capitals are outside Latin-1.
one_for_one(upcase_atom, 0'ÿ, 0'Ÿ) :- !.
one_for_one(upcase_atom, 0'µ, 0x39C) :- !.
one_for_one(Change, Code, Changed) :-
    char_code(Char, Code),
    call(Change, Char, Other),
    char_code(Other, Changed).

% Each word gets a capital. Words end where Unicode's text segmentation says.
title([], []).
title([Code|Codes], Cased) :-
    (   word_character(Code, Kind),
        Kind \== connector,
        Code \== 0'@                    % Part of a word, but the capital goes to what follows.
    ->  capital(title, Code, Cased, Tail),
        rest_of_word(Codes, Kind, Word, Others),
        lower(Word, Code, Tail, Rest)
    ;   Cased = [Code|Rest],
        Others = Codes
    ),
    title(Others, Rest).

rest_of_word([Code|Codes], Previous, [Code|Word], Others) :-
    (   is_mark(Code)
    ->  Kind = Previous
    ;   word_character(Code, Kind)
    ->  true
    ;   joins(Previous, Joiners),
        memberchk(Code, Joiners),
        Codes = [Next|_],
        word_character(Next, Previous),
        Kind = Previous
    ),
    !,
    rest_of_word(Codes, Kind, Word, Others).
rest_of_word(Others, _, [], Others).

word_character(Code, Kind) :-
    (   Code == 0'_
    ->  Kind = connector
    ;   code_type(Code, digit)
    ->  Kind = digit
    ;   ( Code == 0'@ ; code_type(Code, alpha), \+ between(0x3040, 0x9FFF, Code) )
    ->  Kind = letter
    ).

is_mark(Code) :-
    Code >= 0xAD,
    ( Code == 0xAD ; between(0x300, 0x36F, Code) ; between(0x483, 0x489, Code) ; between(0x200C, 0x200F, Code) ),
    !.

joins(letter, `'‘’·‧`).
joins(digit, `.'‘’,;`).

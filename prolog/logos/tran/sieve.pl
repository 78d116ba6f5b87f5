:- module(logos_sieve,
          [ sieve/2,                    % +Start, -Sieve
            candidate/3,                % +Sieve, +Key, -Rule
            filed_under/2               % +Key, -Rule
          ]).
:- encoding(utf8).
:- use_module('../../fields').
:- use_module(classes).
:- use_module(state).
:- use_module(sworks).

/** <module> Passing over the rules that cannot match, without looking at their patterns

The grammar has a candidate/10 for each rule, best first. After its key come the classes of the first four elements
and the forms of the first two (0 for any), as far as no stretch precedes them. Then come a bit for each class that the
pattern needs somewhere, and one for each type, modulo 59.
*/

%!  sieve(+Start:integer, -Sieve) is det.
%
%   Sieve has what candidate/3 tests of the sworks from Start on: the first four classes, the first two forms, and a
%   bit for each class and each type that none of them has. A long run of sworks has most classes and types, and
%   reading it at each position would take quadratic time, so it is taken to have all.

sieve(Start, sieve(Grammar, Class1, Class2, Class3, Class4, Forms1, Forms2, NoClasses, NoCodes)) :-
    state(grammar, Grammar),
    state(sworks, Sworks),
    leading([Class1, Class2, Class3, Class4], [Forms1, Forms2], Start, Sworks),
    functor(Sworks, _, Count),
    (   Count - Start < 50
    ->  present(Start, Sworks, 0, Classes, 0, Codes)
    ;   Classes = -1,
        Codes = -1
    ),
    NoClasses is \ Classes,
    NoCodes is \ Codes.

leading([], _, _, _).
leading([Class|Classes], Forms0, Position, Sworks) :-
    (   Position > 0,
        arg(Position, Sworks, Swork)
    ->  field(swork:class, Swork, Class)
    ;   Class = 0
    ),
    (   Forms0 = [Bits|Forms]
    ->  (   var(Swork)
        ->  Bits = 1
        ;   form_bits(Swork, Bits)
        )
    ;   Forms = []
    ),
    Next is Position + 1,
    leading(Classes, Forms, Next, Sworks).

present(Position, Sworks, Classes0, Classes, Codes0, Codes) :-
    (   Position > 0,
        arg(Position, Sworks, Swork)
    ->  field(swork:class, Swork, Class),
        semantic_codes(Swork, [Superset, Set, Type]),
        Classes1 is Classes0 \/ 1 << (Class mod 59),
        Codes1 is Codes0 \/ 1 << (Superset mod 59) \/ 1 << (Set mod 59) \/ 1 << (Type mod 59),
        Next is Position + 1,
        present(Next, Sworks, Classes1, Classes, Codes1, Codes)
    ;   Classes = Classes0,
        Codes = Codes0
    ).

%!  candidate(+Sieve, +Key:integer, -Rule:integer) is nondet.
%!  filed_under(+Key:integer, -Rule:integer) is nondet.
%
%   Rule is filed under Key, and the best comes first. candidate/3 leaves out those that the sieve shows cannot match.

candidate(sieve(Grammar, Class1, Class2, Class3, Class4, Forms1, Forms2, NoClasses, NoCodes), Key, Rule) :-
    Grammar:candidate(Key, Class1, Class2, Class3, Class4, Form1, Form2, Classes, Codes, Rule),
    Classes /\ NoClasses =:= 0,
    Codes /\ NoCodes =:= 0,
    getbit(Forms1, Form1) =:= 1,
    getbit(Forms2, Form2) =:= 1.

filed_under(Key, Rule) :-
    grammar(candidate(Key, _, _, _, _, _, _, _, _, Rule)).

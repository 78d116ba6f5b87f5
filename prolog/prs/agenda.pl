:- module(prs_agenda,
          [ open_agenda/5,              % +Rules, +Keys, +Also, -Woken, -Agenda
            close_agenda/1,             % +Woken
            next_rule/3,                % +Agenda0, -Number, -Agenda
            wake/6                      % +Keys, +Rules, +Woken, +Current, +Agenda0, -Agenda
          ]).
:- encoding(utf8).
:- use_module(library(lists), [append/3]).

/** <module> The rules that are worth trying

The compiler files each rule under a key that one of its facts must have. Rules:wakes(Fact, Keys, Tail) gives
the keys of a fact, and Rules:filed(Key, Numbers) the rules under a key. A key wakes its rules once: the first
time schedules all that are still to come. The trie Woken has the keys that have done so.

An agenda is a pairing heap of rule numbers: `empty`, or heap(Lowest, Heaps). With library(heaps), the agenda
would cost as much as running a simple rule.
*/

%!  open_agenda(+Rules:module, +Keys:list, +Also:list, -Woken, -Agenda) is det.
%!  close_agenda(+Woken) is det.
%
%   Keys are those of the input. The rules numbered in Also are scheduled whatever the facts.

open_agenda(Rules, Keys, Also, Woken, Agenda) :-
    trie_new(Woken),
    due([always|Keys], Rules, Woken, Numbers, Also),
    sort(0, @>, Numbers, Falling),
    stacked(Falling, empty, Agenda).

close_agenda(Woken) :-
    trie_destroy(Woken).

due([], _, _, Numbers, Numbers).
due([Key|Keys], Rules, Woken, Numbers0, Numbers) :-
    (   trie_insert(Woken, Key, true),
        Rules:filed(Key, Filed)
    ->  append(Filed, Numbers1, Numbers0)
    ;   Numbers1 = Numbers0
    ),
    due(Keys, Rules, Woken, Numbers1, Numbers).

stacked([], Agenda, Agenda).
stacked([Number|Numbers], Later, Agenda) :-
    stacked(Numbers, heap(Number, [Later]), Agenda).

%!  wake(+Keys:list, +Rules:module, +Woken, +Current, +Agenda0, -Agenda) is det.
%
%   Schedule the rules after Current that are filed under Keys.

wake([], _, _, _, Agenda, Agenda).
wake([Key|Keys], Rules, Woken, Current, Agenda0, Agenda) :-
    (   trie_insert(Woken, Key, true)
    ->  Rules:filed(Key, Numbers),
        schedule(Numbers, Current, Agenda0, Agenda1)
    ;   Agenda1 = Agenda0
    ),
    wake(Keys, Rules, Woken, Current, Agenda1, Agenda).

schedule([], _, Agenda, Agenda).
schedule([Number|Numbers], Current, Agenda0, Agenda) :-
    (   Number > Current
    ->  meld(Agenda0, heap(Number, []), Agenda1)
    ;   Agenda1 = Agenda0
    ),
    schedule(Numbers, Current, Agenda1, Agenda).

%!  next_rule(+Agenda0, -Number, -Agenda) is semidet.
%
%   Take the first rule off the agenda. A rule under several keys still comes only once.

next_rule(heap(Number, Heaps), Number, Agenda) :-
    meld_all(Heaps, Rest),
    (   Rest = heap(Number, _)
    ->  next_rule(Rest, Number, Agenda)
    ;   Agenda = Rest
    ).

meld_all([], empty).
meld_all([First|Heaps], Heap) :-
    (   Heaps = [Second|Others]
    ->  meld(Second, First, Pair),
        meld_all(Others, Rest),
        meld(Rest, Pair, Heap)
    ;   Heap = First
    ).

meld(One, Other, Heap) :-
    (   One = heap(A, AfterA)
    ->  (   Other = heap(B, AfterB)
        ->  ( A < B -> Heap = heap(A, [Other|AfterA]) ; Heap = heap(B, [One|AfterB]) )
        ;   Heap = One
        )
    ;   Heap = Other
    ).

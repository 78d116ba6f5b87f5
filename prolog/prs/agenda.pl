:- module(prs_agenda,
          [ open_agenda/4,              % +Rules, +Facts, +Also, -Agenda
            close_agenda/1,             % +Agenda
            next_rule/3,                % +Agenda0, -Number, -Agenda
            wake/4                      % +Facts, +Current, +Agenda0, -Agenda
          ]).
:- encoding(utf8).
:- use_module(library(heaps), [empty_heap/1, add_to_heap/4, get_from_heap/4, min_of_heap/3]).
:- use_module(library(lists), [member/2]).

/** <module> The rules that are worth trying

The compiler files each rule under a key that one of its facts must have. Rules:wakes(Fact, Key) gives the
keys of a fact, and Rules:filed(Key, Number) the rules under a key. A key wakes its rules once: the first
time schedules all that are still to come.

An agenda is agenda(Rules, Woken, First, Later, Last). First is the sorted list of the rules that the input
woke, Later a heap of those that added facts woke, and Last the rule that ran last.
*/

%!  open_agenda(+Rules:module, +Facts:list, +Also:list, -Agenda) is det.
%!  close_agenda(+Agenda) is det.
%
%   The rules numbered in Also are scheduled whatever the facts.

open_agenda(Rules, Facts, Also, agenda(Rules, Woken, First, Later, 0)) :-
    trie_new(Woken),
    findall(Number, due(Facts, Rules, Woken, Number), Numbers, Also),
    sort(Numbers, First),
    empty_heap(Later).

close_agenda(agenda(_, Woken, _, _, _)) :-
    trie_destroy(Woken).

due(_, Rules, _, Number) :-
    Rules:filed(always, Number).
due(Facts, Rules, Woken, Number) :-
    woken(Facts, Rules, Woken, 0, Number).

woken(Facts, Rules, Woken, Current, Number) :-
    member(Fact, Facts),
    Rules:wakes(Fact, Key),
    trie_insert(Woken, Key, true),
    Rules:filed(Key, Number),
    Number > Current.

%!  wake(+Facts:list, +Current, +Agenda0, -Agenda) is det.
%
%   Schedule the rules after Current that the new Facts may feed.

wake(Facts, _, Agenda, Agenda) :-
    Agenda = agenda(Rules, Woken, _, _, _),
    wakes_nothing(Facts, Rules, Woken),
    !.
wake(Facts, Current, agenda(Rules, Woken, First, Later0, Last), agenda(Rules, Woken, First, Later, Last)) :-
    findall(Number, woken(Facts, Rules, Woken, Current, Number), Numbers),
    schedule(Numbers, Later0, Later).

wakes_nothing([], _, _).
wakes_nothing([Fact|Facts], Rules, Woken) :-
    \+ ( Rules:wakes(Fact, Key), \+ trie_lookup(Woken, Key, _) ),
    wakes_nothing(Facts, Rules, Woken).

schedule([], Heap, Heap).
schedule([Number|Numbers], Heap0, Heap) :-
    add_to_heap(Heap0, Number, rule, Heap1),
    schedule(Numbers, Heap1, Heap).

%!  next_rule(+Agenda0, -Number, -Agenda) is semidet.
%
%   Take the first rule off the agenda. A rule under several keys still comes only once.

next_rule(agenda(Rules, Woken, First0, Later0, Last), Number, Agenda) :-
    (   min_of_heap(Later0, Next, _),
        \+ ( First0 = [Other|_], Other < Next )
    ->  get_from_heap(Later0, _, _, Later),
        First = First0
    ;   First0 = [Next|First],
        Later = Later0
    ),
    Rest = agenda(Rules, Woken, First, Later, Next),
    (   Next == Last
    ->  next_rule(Rest, Number, Agenda)
    ;   Number = Next,
        Agenda = Rest
    ).

:- module(prs_history,
          [ from_xfr_history/4,                 % ?Fact, ?Id, ?Displacement, ?Choices
            current_xfr_history_displacement/1, % -Displacement
            open_history/1,                     % +Entries
            limit_history/1,                    % +Limit
            store_history/2,                    % +Naming, +Pairs
            clear_history/0,
            history/1                           % -Entries
          ]).
:- encoding(utf8).
:- use_module(library(lists), [append/3, member/2, nth1/3]).
:- use_module(library(pairs), [pairs_values/2]).
:- use_module(choices).
:- use_module(expressions).
:- use_module(journal).
:- use_module(nogoods).

/** <module> The queue of earlier sentences' facts

The queue comes with the request and goes back in the reply. It lists entry(Id, Facts, Choices), oldest
first, and is kept in the journal meanwhile.
*/

%!  open_history(+Entries:list) is det.
%!  history(-Entries:list) is det.
%!  clear_history is det.
%
%   Set, read and empty the queue.

open_history(Entries) :-
    remember(history, Entries).

history(Entries) :-
    recalled(history, Entries).

clear_history :-
    remember(history, []),
    remember(history_has_current, false).

%!  limit_history(+Limit) is det.
%
%   From now on, storing keeps only the newest Limit entries.

limit_history(Limit) :-
    remember(history_limit, Limit).

%!  store_history(+Naming, +Pairs:pairs) is det.
%
%   Add the Fact-Context pairs as the newest entry, in place of any of the same name. Naming is id(Id), or
%   `fresh` for the name that this sentence gets from the system.

store_history(Naming, Pairs) :-
    history(Before),
    entry_id(Naming, Before, Id),
    findall(Fact, ( member(Fact-Context, Pairs), alive(Context) ), Unsorted),
    sort(Unsorted, Facts),
    pairs_values(Pairs, Contexts),
    needed_choices(Contexts, Needed),
    describe(brief, Needed, [], Choices, _, _),
    findall(Entry, ( member(Entry, Before), Entry \= entry(Id, _, _) ), All, [entry(Id, Facts, Choices)]),
    recalled(history_limit, Limit),
    length(All, Length),
    Excess is max(0, Length - Limit),
    length(Oldest, Excess),
    append(Oldest, After, All),
    remember(history, After),
    remember(history_has_current, true).

entry_id(id(Id), _, Id).
entry_id(fresh, Entries, Id) :-
    (   recalled(history_id, Known)
    ->  Id = Known
    ;   findall(N, ( member(entry(Other, _, _), Entries), fresh_id(N, Other) ), Numbers),
        sort(0, @>, [0|Numbers], [Highest|_]),
        Next is Highest + 1,
        atom_concat(s, Next, Id),
        remember(history_id, Id)
    ).

fresh_id(Number, Id) :-
    atom(Id),
    atom_concat(s, Digits, Id),
    atom_number(Digits, Number),
    integer(Number).

%!  from_xfr_history(?Fact, ?Id, ?Displacement, ?Choices) is nondet.
%
%   Fact is in some reading of the entry Id. The oldest entry has the Displacement 1.

from_xfr_history(Fact, Id, Displacement, Choices) :-
    history(Entries),
    nth1(Position, Entries, entry(Id, Facts, Choices)),
    Displacement = Position,
    member(Fact, Facts).

%!  current_xfr_history_displacement(-Displacement) is det.
%
%   Where the current sentence is in the queue, or would be if it were stored now.

current_xfr_history_displacement(Displacement) :-
    history(Entries),
    length(Entries, Length),
    recalled(history_limit, Limit),
    (   recalled(history_has_current, true)
    ->  Displacement = Length
    ;   Position is min(Length + 1, Limit),
        Displacement = Position
    ).

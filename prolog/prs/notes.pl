:- module(prs_notes,
          [ trace_notes/3,              % +Traces, +Notes0, -Notes
            selections/2,               % +Notes, -Selections
            without_selections/2,       % +Notes, -Others
            possible_selections/2,      % +Notes0, -Notes
            spelt_notes/4               % +Notes, +Table, -Selections, -Traces
          ]).
:- encoding(utf8).
:- use_module(library(apply), [exclude/3, foldl/4, include/3, partition/4]).
:- use_module(library(assoc), [get_assoc/3, ord_list_to_assoc/2]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module(contexts).
:- use_module(journal).
:- use_module(nogoods).

/** <module> What a structure says about its readings: `select` marks and rule traces

Notes are Note-Context pairs, so that their contexts follow the choice space as those of facts do. A Note is:

  - select(Truth): a mark that was not applied;
  - trace(Id, matched(Application, Form)): where a rule matched;
  - trace(Id, applied): one of the contexts in which that match applied;
  - weighed(Fact, By): where a rule added a weight, for ranking;
  - was(Context): a context of an earlier stage, for choosing among readings.

Ids rise in the order of the traces. Form says whether the latter contexts are written as a `list`, or as `one`.
*/

%!  trace_notes(+Traces:list, +Notes0:pairs, -Notes:pairs) is det.
%
%   Add the notes of each trace(Application, Matched, Form, Applied).

trace_notes(Traces, Notes0, Notes) :-
    foldl(highest_id, Notes0, 0, Last),
    phrase(traces(Traces, Last), New),
    append(Notes0, New, Notes).

highest_id(Note-_, Highest0, Highest) :-
    ( Note = trace(Id, _) -> Highest is max(Highest0, Id) ; Highest = Highest0 ).

traces([], _) --> [].
traces([trace(Application, Matched, Form, Applied)|Traces], Last) -->
    { Id is Last + 1 },
    [trace(Id, matched(Application, Form))-Matched],
    findall(trace(Id, applied)-Context, member(Context, Applied)),
    traces(Traces, Id).

%!  selections(+Notes:pairs, -Selections:pairs) is det.
%!  without_selections(+Notes:pairs, -Others:pairs) is det.

selections(Notes, Selections) :- include(selection, Notes, Selections).
without_selections(Notes, Others) :- exclude(selection, Notes, Others).

selection(select(_)-_).

%!  possible_selections(+Notes0:pairs, -Notes:pairs) is det.
%
%   Drop the marks, with a warning, if no reading that they select is left. Call it before settle/2.

possible_selections(Notes0, Notes) :-
    partition(selection, Notes0, Selections, Others),
    foldl(narrow, Selections, 1, Selected),
    (   ( Selections == [] ; alive(Selected) )
    ->  Notes = Notes0
    ;   warn("no reading that the input selects is left, so its select marks are dropped", []),
        Notes = Others
    ).

narrow(select(Truth)-Context, Selected0, Selected) :-
    ( Truth == 1 -> and(Selected0, Context, Selected) ; minus(Selected0, Context, Selected) ).

%!  spelt_notes(+Notes:pairs, +Table:pairs, -Selections:list, -Traces:list) is det.
%
%   Selections are select(Expression, Truth) terms, and Traces are trace(Application, Matched, Applied) terms.
%   Table gives each context's expression.

spelt_notes([], _, [], []) :-
    !.
spelt_notes(Notes, Table, Selections, Traces) :-
    ord_list_to_assoc(Table, Spelling),
    findall(select(Expression, Truth),
            ( member(select(Truth)-Context, Notes), Context \== 1, get_assoc(Context, Spelling, Expression) ),
            Selections),
    findall(Id-(Part-Expression),
            ( member(trace(Id, Part)-Context, Notes), get_assoc(Context, Spelling, Expression) ),
            Parts),
    keysort(Parts, Sorted),
    group_pairs_by_key(Sorted, Groups),
    findall(Trace, ( member(_-Group, Groups), spelt_trace(Group, Trace) ), Traces).

spelt_trace(Parts, trace(Application, Matched, Applied)) :-
    memberchk(matched(Application, Form)-Matched, Parts),
    findall(Expression, member(applied-Expression, Parts), Expressions),
    (   Form == list
    ->  Applied = Expressions
    ;   Expressions = [Applied]
    ->  true
    ;   Applied = 0
    ).

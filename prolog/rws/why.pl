:- module(rws_why,
          [ watch/1,                    % +Rules
            watched/1,                  % ?Rule
            note/3,                     % +Rule, +Rank, +Reason
            finding/3                   % ?Rule, ?Rank, ?Reason
          ]).
:- encoding(utf8).

/** <module> How far each rule that was asked about has got

Findings outlive backtracking, since most are made just before a failure.
*/

%!  watched(?Rule) is nondet.
%!  finding(?Rule, ?Rank, ?Reason) is nondet.

:- dynamic watched/1, finding/3.

%!  watch(+Rules:list) is det.
%
%   Forget all findings, and collect them for Rules from now on.

watch(Rules) :-
    retractall(watched(_)),
    retractall(finding(_, _, _)),
    forall(member(Rule, Rules), assertz(watched(Rule))).

%!  note(+Rule, +Rank:list, +Reason) is det.
%
%   Keep the first reason of the highest rank.

note(Rule, Rank, Reason) :-
    (   watched(Rule),
        \+ ( finding(Rule, Best, _), Best @>= Rank )
    ->  retractall(finding(Rule, _, _)),
        assertz(finding(Rule, Rank, Reason))
    ;   true
    ).

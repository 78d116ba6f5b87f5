:- module(logos_res,
          [ resolve/3                   % +Grammar, +Words, -Resolved
          ]).
:- encoding(utf8).
:- use_module('../../fields').
:- use_module('../watch').
:- use_module(cells).
:- use_module(handover).
:- use_module(passes).
:- use_module(recoding).
:- use_module(state).

/** <module> RES: choosing a reading for each word

A grammar's module has these facts. Rules are known by their number in the whole grammar, and pointers are offsets from
the first element.

  - res_rule(Rule, Elements, Call, Searches, Actions) is a RES1 or RES2 rule. See elements.pl, res22.pl, searches.pl
    and switches.pl for the parts.
  - res_start(Class, Stage, Group, Depth, Mask) names the group of rules that start with a class. A mask is a set of
    the group's rules, with one bit for each. This Mask has the rules whose first element takes any type. Depth is
    the length of the group's longest pattern.
  - res_typed(Group, Type, Mask) has the rules with that first type.
  - res_follows(Group, Offset, Class, Mask) has the rules that allow Class at Offset. Class may be `other` or `end`.
  - res_ranked(Group, Bit, Rule, Level-Specificity) says which rule a bit stands for. The lowest bit is the best rule.
  - res_pattern(Stage, Role, Type, Set, Rule) lists the `skip`, `quit` and `goal` patterns, best first.
  - res_check_key(Key, Shape, Rule) lists RES22 rules, last first. Key packs the index's class and type and the number
    of elements. Shape has Class-Form for each element, bound as far as the rule fixes them.
  - res_check(Rule, Class, Type, SecondType, Elements, Actions) is a RES22 rule.
  - res_superform(Superform, Table, Form), where Table is `noun` or `verb`.
*/

%!  resolve(+Grammar, +Words:list, -Resolved:list) is det.
%
%   Run RES1 and RES2. Call start_watch/2 first, since the rules report their events to it.
%   Resolved has resolved(Word, Open, Scons) for each of Words. Word has its readings as TRAN1 receives them,
%   and Open has `open` or `rejected` for each; at least one is open. Scons has the word's SCONs that are not
%   zero, as Number-Value in rising order.

resolve(Grammar, Input, Resolved) :-
    recoded(Input, Words),
    new_state(Grammar, Words, State),
    run_pass(State, res1),
    maplist(reconsider, Words),
    (   last(Words, Final) -> set_field(res_word:chosen, Final, 1) ; true ),
    start_cells(State),
    run_pass(State, res2),
    handed_over(Input, Words, Resolved),
    flush_warnings.

% RES2 starts afresh on the words that RES1 did not settle.
reconsider(Word) :-
    fields(res_word, Word, [readings=Readings, settled=Settled]),
    (   Settled == no -> maplist(reopen, Readings) ; true ),
    set_field(res_word:chosen, Word, 0),
    set_field(res_word:firings, Word, 0).

reopen(Reading) :-
    (   passed_class(Reading, 0) -> true ; set_field(res_reading:open, Reading, open) ).

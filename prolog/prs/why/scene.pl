:- module(prs_scene,
          [ scene_record/1,
            note_changes/3,             % +Past, +Rule, +Changes
            added_fact/2,               % +Actions, -Fact
            present/5,                  % +Scene, +Mode, ?Fact, +Context0, -Context
            stored/5,                   % +Scene, +Mode, ?Fact, +Context0, -Context
            table_row/3,                % +Rules, ?Fact, -Goal
            withheld/5,                 % +Scene, ?Fact, -Deed, +Context0, -Context
            maker/4,                    % +Scene, +Fact, +Context, -Rule
            is_cause/2                  % +Scene, +Rule
          ]).
:- encoding(utf8).
:- use_module(library(lists), [member/2]).
:- use_module('../../fields').
:- use_module('../contexts').
:- use_module('../nogoods').
:- use_module('../store').

/** <module> What a rule finds at its turn, and what other rules have kept from it

A rule is named Stage-Number, where Stage is the place of its rule set in the chain.

The past is a trie. Its keys gone(Fact, Rule) and made(Fact, Rule) give the context in which that rule was the
last to consume the fact, or the last to add it. hints.pl keeps its vocabulary there too.
*/

% A scene has:
%
%   - rules, stage, store: the compiled rule set, its place in the chain, and its facts;
%   - past: see above;
%   - causes: the rules without which the rule in question is known to apply;
%   - late: Fact-Rule pairs of the facts that it matches once it is moved after the rules that add them.
:- fields(scene(rules, stage, store, past, causes, late)).

%!  note_changes(+Past, +Rule, +Changes:list) is det.
%
%   Note one step of Rule. Each change is change(Consumed, Actions, Context).

note_changes(Past, Rule, Changes) :-
    forall(( member(change(Consumed, Actions, Context), Changes),
             member(Fact, Consumed),
             \+ memberchk(add(Fact), Actions)
           ),
           ( undo(Past, made(Fact, _), Rule, Context), extend(Past, gone(Fact, Rule), Context) )),
    forall(( member(change(Consumed, Actions, Here), Changes),
             ( member(add(Fact), Actions), Context = Here ; member(everywhere(add(Fact)), Actions), Context = 1 )
           ),
           (   undo(Past, gone(Fact, _), Rule, Context),
               ( memberchk(Fact, Consumed) -> true ; extend(Past, made(Fact, Rule), Context) )
           )).

extend(Past, Deed, Context) :-
    ( trie_lookup(Past, Deed, Before) -> or(Before, Context, After) ; After = Context ),
    trie_update(Past, Deed, After).

undo(Past, Deed, Stage-_, Context) :-
    findall(Deed-Before, trie_gen(Past, Deed, Before), Found),
    forall(member(Deed-Before, Found),
           (   ( arg(2, Deed, Stage-_) -> minus(Before, Context, After) ; After = 0 ),
               trie_update(Past, Deed, After)
           )).

%!  added_fact(+Actions:list, -Fact) is nondet.
%
%   The actions add Fact to the store or to a table.

added_fact(Actions, Fact) :-
    member(Action, Actions),
    ( Action = everywhere(Inner) -> true ; Inner = Action ),
    ( Inner = add(Fact) ; Inner = enter(Fact) ).

%!  present(+Scene, +Mode, ?Fact, +Context0, -Context) is nondet.
%!  stored(+Scene, +Mode, ?Fact, +Context0, -Context) is nondet.
%
%   Fact is there in Context, a part of Context0. Mode is `fact`, or `row` for a table. Only stored/5 also looks in the
%   readings that `stop` has removed.

present(Scene, Mode, Fact, Context0, Context) :-
    stored(Scene, Mode, Fact, Context0, Context),
    ( Context == Context0 -> true ; alive(Context) ).

stored(Scene, fact, Fact, Context0, Context) :-
    field(scene:store, Scene, Store),
    fact(Store, Fact, Context0, Context).
stored(Scene, row, Fact, Context0, Context) :-
    fields(scene, Scene, [rules=Rules, store=Store]),
    (   table_row(Rules, Fact, Goal),
        call(Goal),
        Context = Context0
    ;   entry(Store, Fact, Context0, Context)
    ).

%!  table_row(+Rules, ?Fact, -Goal) is nondet.
%
%   Goal looks Fact up among the rows that the rule files declare. An unbound Fact takes the form of each table.

table_row(Rules, Fact, Rules:Goal) :-
    (   var(Fact)
    ->  current_predicate(Rules:Table/Arity),
        atom_concat('table ', Name, Table),
        functor(Fact, Name, Arity)
    ;   functor(Fact, Name, Arity),
        atom_concat('table ', Name, Table),
        current_predicate(Rules:Table/Arity)
    ),
    Fact =.. [_|Arguments],
    Goal =.. [Table|Arguments].

%!  withheld(+Scene, ?Fact, -Deed, +Context0, -Context) is nondet.
%
%   Fact would be there in Context but for Deed, which is consumed(Rule) or late(Rule).

withheld(Scene, Fact, consumed(Rule), Context0, Context) :-
    deed(Scene, gone(Fact, Rule), Context0, Context).
withheld(Scene, Fact, late(Rule), Context, Context) :-
    field(scene:late, Scene, Late),
    member(Fact-Rule, Late).

%!  maker(+Scene, +Fact, +Context, -Rule) is nondet.
%
%   Rule added Fact in some reading of Context.

maker(Scene, Fact, Context, Rule) :-
    deed(Scene, made(Fact, Rule), Context, _).

% The choice space may be rebuilt between two rule sets. So what an earlier one did counts only if it did so
% in every reading, or if a rerun has shown that it matters.
deed(Scene, Deed, Context0, Context) :-
    fields(scene, Scene, [stage=Stage, past=Past]),
    trie_gen(Past, Deed, Own),
    Own \== 0,
    arg(2, Deed, Rule),
    (   Rule = Stage-_
    ->  and(Context0, Own, Context),
        alive(Context)
    ;   ( Own == 1 -> true ; is_cause(Scene, Rule) ),
        Context = Context0
    ).

%!  is_cause(+Scene, +Rule) is semidet.

is_cause(Scene, Rule) :-
    field(scene:causes, Scene, Causes),
    memberchk(Rule, Causes).

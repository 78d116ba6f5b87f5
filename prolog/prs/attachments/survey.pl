:- module(prs_survey,
          [ note_definitions/3,         % +Rules, +Bundle, +Items
            forget_definitions/1,       % +Rules
            unit_module/3,              % +Rules, +Unit, -Module
            finding/4,                  % +Rules, +Bundle, +Items, -Finding
            own_predicate/3,            % +Items, ?Unit, -Indicator
            safe_item/3                 % +Rules, +Item, -Safe
          ]).
:- encoding(utf8).
:- use_module(library(error), [must_be/2]).
:- use_module(library(lists), [member/2]).
:- use_module('../../replies').
:- use_module(allowed).
:- use_module(guard).

/** <module> What a rule set's code defines, and what is wrong with it

Items are those of reader.pl, with attachment(Head, Goal) and database(Runtime, Head, Body) from the rules.
*/

%!  unit_module(+Rules, +Unit, -Module) is det.

unit_module(Rules, Unit, Module) :-
    atomic_list_concat([Rules, Unit], ' ', Module).

%!  note_definitions(+Rules, +Bundle, +Items) is det.
%!  forget_definitions(+Rules) is det.
%
%   Fill and empty prs_guard:defined/3 and prs_guard:family/2.

note_definitions(Rules, Bundle, Items) :-
    findall(Unit, ( Unit = main ; member(module(Unit, _)-_, Items) ), Listed),
    sort(Listed, Units),
    forall(( member(Unit, Units), unit_module(Rules, Unit, Module) ), assertz(family(Module, Rules))),
    forall(own_predicate(Items, Unit, Indicator), note(Rules, Unit, Indicator)),
    forall(( member(import(Unit, From, Name/Arity)-_, Items),
             unit_module(Rules, From, Module),
             defined(Module, Name, Arity)
           ),
           note(Rules, Unit, Name/Arity)),
    forall(( member(database(_, Head, _)-_, Items), member(Unit, Units), functor(Head, Name, Arity) ),
           note(Rules, Unit, Name/Arity)),
    forall(( memberchk(trusted, Bundle), member(Item-_, Items), foreseen(Item, Unit, Indicator) ),
           note(Rules, Unit, Indicator)).

note(Rules, Unit, Name/Arity) :-
    unit_module(Rules, Unit, Module),
    ( ( defined(Module, Name, Arity) ; reserved(Name/Arity) ) -> true ; assertz(defined(Module, Name, Arity)) ).

forget_definitions(Rules) :-
    forall(retract(family(Module, Rules)), retractall(defined(Module, _, _))).

% What the operator's code will have defined by the time that it is called.
foreseen(provided(Unit, Indicator), Unit, Indicator).
foreseen(Item, Unit, Indicator) :-
    body(Item, Unit, Body),
    called(Body, Goal),
    member(Goal, [assert(Clause), asserta(Clause), assertz(Clause)]),
    clause_indicator(Clause, Indicator).

%!  own_predicate(+Items, ?Unit, -Indicator) is nondet.

own_predicate(Items, Unit, Indicator) :-
    member(Item-_, Items),
    defines(Item, Unit, Indicator).

defines(declared(Unit, Indicator), Unit, Indicator).
defines(clause(Unit, Clause), Unit, Indicator) :-
    clause_indicator(Clause, Indicator).

clause_indicator(Clause, Name/Arity) :-
    nonvar(Clause),
    once(( Clause = (Head :- _)
         ; Clause = (Head, _ => _), nonvar(Head)
         ; Clause = (Head => _)
         ; Head = Clause
         )),
    callable(Head),
    Head \= _:_,
    functor(Head, Name, Arity, _).

body(clause(Unit, (_ :- Body)), Unit, Body).
body(directive(Unit, Body), Unit, Body).
body(initialization(Unit, Body), Unit, Body).
body(attachment(_, Body), main, Body).

% The unqualified goals that can be seen in a body.
called(Body, Goal) :-
    callable(Body),
    Body \= _:_,
    (   Goal = Body
    ;   functor(Body, Name, Arity, _),
        functor(Spec, Name, Arity),
        once(( higher_order(Spec) ; member(Spec, [catch(0, ?, 0), call(0), (?)^0]) )),
        arg(Position, Spec, Kind),
        arg(Position, Body, Closure),
        ( Kind == (^) -> Count = 0 ; integer(Kind), Count = Kind ),
        length(Extra, Count),
        extended(Closure, Extra, Inner),
        called(Inner, Goal)
    ).

%!  finding(+Rules, +Bundle, +Items, -Finding) is nondet.
%
%   Finding is error(Message)-Place or warning(Message)-Place.

finding(Rules, Bundle, Items, Finding-Place) :-
    member(Item-Place, Items),
    (   ( Item = error(_) ; Item = warning(_) )
    ->  Finding = Item
    ;   catch(( examine(Rules, Bundle, Item), fail ), Fault, fault_message(Fault, Message))
    ->  Finding = error(Message)
    ;   body(Item, Unit, Body),
        unit_module(Rules, Unit, Module),
        called(Body, Goal),
        functor(Goal, Name, Arity, _),
        \+ ( defined(Module, Name, Arity) ; reserved(Name/Arity) ; exists(Goal) ; Name == (^) ),
        format(string(Message), "~q is not defined, so calling it is an error", [Name/Arity]),
        Finding = warning(Message)
    ).

fault_message(Fault, Message) :-
    fault_error(Fault, nowhere, xfer(_, Message, _)).

examine(Rules, Bundle, Item) :-
    (   ( defines(Item, _, Indicator) ; Item = database(_, Head, _), clause_indicator(Head, Indicator) ),
        reserved(Indicator)
    ->  raise(rules, nowhere, "~q is part of Prolog itself, so it cannot be defined", [Indicator])
    ;   memberchk(trusted, Bundle)
    ->  true
    ;   safe_item(Rules, Item, _)
    ).

%!  safe_item(+Rules, +Item, -Safe) is det.
%
%   Safe is an untrusted Item with its goals guarded. Throws a refusal.

safe_item(Rules, clause(Unit, Clause), clause(Unit, (Head :- Safe))) :-
    !,
    ( Clause = (Head :- Body) -> true ; Head = Clause, Body = true ),
    must_be(callable, Head),
    functor(Head, Name, Arity),
    (   ( reserved(Name/Arity) ; expansion_hook(Name/Arity) )
    ->  ( Head = Module:Inner, clause_indicator(Inner, Own) -> Shown = Module:Own ; Shown = Name/Arity ),
        raise(rules, nowhere, "uploaded rules may only compute, so a definition of ~q is refused", [Shown])
    ;   safe_goal(Rules, Unit, Body, Safe)
    ).
safe_item(Rules, directive(Unit, meta_predicate(Spec)), directive(Unit, meta_predicate(Spec))) :-
    unit_module(Rules, Unit, Module),
    own_specs(Spec, Module),
    !.
safe_item(Rules, Item, Safe) :-
    (   body(Item, Unit, Goal)
    ->  safe_goal(Rules, Unit, Goal, SafeGoal),
        Item =.. [Kind, First, _],
        Safe =.. [Kind, First, SafeGoal]
    ;   Safe = Item
    ).

own_specs(Spec, Module) :-
    compound(Spec),
    (   Spec = (First, Second)
    ->  own_specs(First, Module),
        own_specs(Second, Module)
    ;   functor(Spec, Name, Arity),
        defined(Module, Name, Arity)
    ).

safe_goal(Rules, Unit, Goal, Safe) :-
    unit_module(Rules, Unit, Module),
    guarded(Goal, Module, Safe).

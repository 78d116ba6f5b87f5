:- module(prs_code,
          [ outline/2,                  % +Bundle, -Reply
            review/2                    % +Bundle, -Reply
          ]).
:- encoding(utf8).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(terms), [mapsubterms/3]).
:- use_module('../../bridge', [within/2]).
:- use_module('../../loader', []).
:- use_module('../../replies').
:- use_module(guard, [defined/3, family/2]).
:- use_module(parameters, [forget_presets/1, presetting/2]).
:- use_module(predefined, []).
:- use_module(reader).
:- use_module(survey).

/** <module> The life of a rule set's attachments

A compiled rule set holds its code files and goals as text, in code_bundle/1. When it is loaded, they are read,
checked, and defined in modules that belong to it alone. So untrusted text never meets Prolog's own loader.

A bundle is what reader.pl describes, with rules(Item, Place) for each item that comes from the rule files.
*/

:- dynamic owned/2.

%!  outline(+Bundle:string, -Reply:string) is det.
%
%   Records of the files that the code needs, its instantiation patterns and its syntax errors.

outline(Text, Reply) :-
    contents(Text, _, Items),
    with_output_to(string(Reply), forall(member(Item-Place, Items), outlined(Item, Place))).

outlined(Item, Place) :-
    (   Item =.. [Tag, Value],
        memberchk(Tag, [needs, pattern, error])
    ->  record(found, [Tag, Value, Place])
    ;   true
    ).

%!  review(+Bundle:string, -Reply:string) is det.
%
%   Records of every error and warning. No clause is defined and no goal is run.

review(Text, Reply) :-
    contents(Text, Bundle, Items),
    setup_call_cleanup(
        note_definitions(review, Bundle, Items),
        with_output_to(string(Reply),
                       forall(finding(review, Bundle, Items, Item-Place), reviewed(Item, Place))),
        forget_definitions(review)).

reviewed(Item, Place) :-
    Item =.. [Severity, Message],
    record(found, [Severity, Message, Place]).

contents(Text, Bundle, Items) :-
    term_string(Bundle, Text),
    read_code(Bundle, Read),
    findall(Item-Place, member(rules(Item, Place), Bundle), Given),
    append(Read, Given, Items).

loader:loaded(Rules) :-
    current_predicate(Rules:code_bundle/1),
    Rules:code_bundle(Text),
    contents(Text, Bundle, Items),
    current_prolog_flag(optimise, Optimise),    % It would turn bad arithmetic into an error at load.
    setup_call_cleanup(set_prolog_flag(optimise, false),
                       install(Rules, Bundle, Items),
                       set_prolog_flag(optimise, Optimise)).

loader:unloading(Rules) :-
    forall(retract(owned(Rules, Reference)), ignore(catch(erase(Reference), error(_, _), true))),
    forall(family(Module, Rules), empty(Module)),
    forget_presets(Rules),
    forget_definitions(Rules).

empty(Module) :-
    abolish_module_tables(Module),
    forall(( current_predicate(_, Module:Head), \+ predicate_property(Module:Head, imported_from(_)) ),
           ( predicate_property(Module:Head, dynamic) -> retractall(Module:Head) ; true )).

install(Rules, Bundle, Items) :-
    note_definitions(Rules, Bundle, Items),
    forall(family(Module, Rules), set_module(Module:base(prs_predefined))),
    findall(Unit-Indicator, own_predicate(Items, Unit, Indicator), Listed),
    sort(Listed, Own),
    forall(( member(Unit-Indicator, Own), unit_module(Rules, Unit, Module) ), declare(Module, Indicator)),
    findall(Name-Unit, member(module(Unit, Name)-_, Items), Names),
    forall(( between(1, 3, Phase), member(Item-Place, Items), phase(Item, Phase) ),
           catch(take(Item, Rules, Bundle, Own, Names), Fault, blame(Fault, Bundle, Place))).

declare(Module, Name/Arity) :-
    functor(Head, Name, Arity),
    (   current_predicate(system:Name/Arity),
        \+ ( current_predicate(_, Module:Head), predicate_property(Module:Head, implementation_module(Module)) )
    ->  redefine_system_predicate(Module:Head)
    ;   true
    ),
    dynamic(Module:Name/Arity).

% Whatever the guard takes to be defined must be so before any directive runs.
phase(import(_, _, _), 1).
phase(database(_, _, _), 1).
phase(clause(_, _), 2).
phase(directive(_, _), 2).
phase(initialization(_, _), 3).
phase(attachment(_, _), 3).

take(import(Unit, From, Name/Arity), Rules, _, Own, _) :-
    !,
    unit_module(Rules, Unit, Module),
    unit_module(Rules, From, Source),
    (   defined(Source, Name, Arity),
        \+ memberchk(Unit-Name/Arity, Own)
    ->  Source:export(Name/Arity),
        Module:import(Source:Name/Arity)
    ;   true
    ).
take(database(Runtime, Head, Body), Rules, _, _, _) :-
    !,
    use_module(xfer(Runtime), []),
    functor(Head, Name, Arity),
    forall(family(Module, Rules), ( declare(Module, Name/Arity), assertz(Module:(Head :- Body)) )).
take(Item, Rules, Bundle, _, Names) :-
    (   memberchk(trusted, Bundle)
    ->  ( Names == [] -> Ready = Item ; mapsubterms(renamed(Rules, Names), Item, Ready) ),
        perform(Ready, Rules, trusted)
    ;   safe_item(Rules, Item, Ready),
        perform(Ready, Rules, untrusted)
    ).

% `helper:goal` means this rule set's own copy of the module.
renamed(Rules, Names, Name:Goal, Module:Goal) :-
    atom(Name),
    callable(Goal),
    memberchk(Name-Unit, Names),
    unit_module(Rules, Unit, Module),
    functor(Goal, Predicate, _, _),
    defined(Module, Predicate, _).

perform(attachment(Head, Goal), Rules, _) :-
    unit_module(Rules, main, Module),
    own(Rules, Rules:(Head :- catch(Module:Goal, Ball, prs_code:escaped(Ball)))).
perform(clause(Unit, Clause), Rules, Trust) :-
    unit_module(Rules, Unit, Module),
    (   Trust == trusted
    ->  setup_call_cleanup('$set_source_module'(Old, Module),
                           expand_term(Clause, Expanded),
                           '$set_source_module'(Old)),
        forall(( is_list(Expanded) -> member(Each, Expanded) ; Each = Expanded ),
               ( Each = (:- Goal) -> perform(directive(Unit, Goal), Rules, Trust) ; own(Rules, Module:Each) ))
    ;   assertz(Module:Clause)
    ).
perform(initialization(Unit, Goal), Rules, Trust) :-
    perform(directive(Unit, Goal), Rules, Trust).
perform(directive(Unit, Goal), Rules, Trust) :-
    unit_module(Rules, Unit, Module),
    ( Trust == trusted -> Seconds = none ; Seconds = 5 ),
    (   presetting(Rules, within(Seconds, catch(Module:Goal, Ball, escaped(Ball))))
    ->  true
    ;   raise(rules, nowhere, "this directive failed", [])
    ).

own(Rules, Clause) :-
    assertz(Clause, Reference),
    assertz(owned(Rules, Reference)).

escaped(error(existence_error(procedure, _:Indicator), _)) :-
    !,
    raise(run, nowhere, "~q is not defined", [Indicator]).
escaped(Ball) :-
    (   (   memberchk(Ball, [error(_, _), xfer(_, _, _)])
        ;   memberchk(Ball, [inference_limit_exceeded, outside_effect])     % These end a rerun for why.pl.
        ;   fault_error(Ball, nowhere, xfer(timeout, _, _))
        )
    ->  throw(Ball)
    ;   ( Ball = thrown(Shown) -> true ; Shown = Ball ),
        raise(run, nowhere, "an attachment threw ~W", [Shown, [quoted(true), max_depth(20)]])
    ).

blame(Fault, Bundle, Place) :-
    fault_error(Fault, nowhere, xfer(_, Message, _)),
    (   Place = in(Path, Offset)
    ->  memberchk(file(Path, Text), Bundle),
        sub_string(Text, 0, Offset, _, Before),
        split_string(Before, "\n", "", Lines),
        length(Lines, Line),
        once(append(_, [Last], Lines)),
        string_length(Last, Length),
        Column is Length + 1,
        raise(rules, at(Path, Line, Column), "~w:~d: ~w", [Path, Line, Message])
    ;   raise(rules, Place, "~w", [Message])
    ).

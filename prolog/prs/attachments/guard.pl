:- module(prs_guard,
          [ guarded/3,                  % +Goal, +Module, -Safe
            defined/3,                  % ?Module, ?Name, ?Arity
            family/2,                   % ?Module, ?Rules
            exists/1,                   % +Goal
            extended/3                  % +Closure, +Extra, -Goal
          ]).
:- encoding(utf8).
:- use_module(library(apply), [maplist/2, maplist/4]).
:- use_module(library(error), [must_be/2]).
:- use_module(library(lists), [append/3, member/2, same_length/2]).
:- use_module(library(yall), []).
:- use_module('../../replies').
:- use_module(allowed).
:- use_module(predefined, []).

/** <module> Holding untrusted goals to computing

A goal is checked as far as it is known. What is not known yet is wrapped, and checked in the same way when it
is called. A refusal is thrown as xfer(run, Message, nowhere), which untrusted code cannot catch.
*/

%!  defined(?Module, ?Name, ?Arity) is nondet.
%!  family(?Module, ?Rules) is nondet.
%
%   The predicates that a module of code defines or imports; the rule set that the module belongs to.

:- dynamic defined/3, family/2.

%!  guarded(+Goal, +Module, -Safe) is det.
%
%   Safe does in Module what Goal does, and only computes. It has the same variables.

guarded(Goal, Module, prs_guard:checked(Module, Goal)) :-
    var(Goal),
    !.
guarded(Other:Goal, Module, Safe) :-
    !,
    (   Other == wn_prolog,
        callable(Goal),
        functor(Goal, Name, Arity),
        module_property(wn_prolog, exports(Exports)),
        memberchk(Name/Arity, Exports)
    ->  Safe = wn_prolog:Goal
    ;   atom(Other),                    % The argument of a meta-predicate comes with its caller's module.
        family(Module, Rules),
        family(Other, Rules)
    ->  guarded(Goal, Other, Inner),
        Safe = Other:Inner
    ;   refuse(Other:Goal)
    ).
guarded(Goal, Module, Safe) :-
    must_be(callable, Goal),
    functor(Goal, Name, Arity),
    (   defined(Module, Name, Arity)
    ->  Safe = Goal
    ;   special(Goal, Module, Special)
    ->  Safe = Special
    ;   computing(Name/Arity)
    ->  Safe = Goal
    ;   functor(Spec, Name, Arity),
        higher_order(Spec)
    ->  Goal =.. [_|Arguments],
        Spec =.. [_|Kinds],
        maplist(argument(Module), Kinds, Arguments, Safes),
        Safe =.. [Name|Safes]
    ;   ( exists(Goal) ; reserved(Name/Arity) )
    ->  refuse(Goal)
    ;   Safe = system:throw(error(existence_error(procedure, Module:Name/Arity), Goal))
    ).

%!  exists(+Goal) is semidet.
%
%   Goal is predefined, built in or in Prolog's library. Nothing is loaded to find out.

exists(Goal) :-
    functor(Goal, Name, Arity),
    (   member(Module, [prs_predefined, system]),
        current_predicate(Module:Name/Arity)
    ->  true
    ;   '$in_library'(Name, Arity, _)
    ->  true
    ).

refuse(Goal) :-
    copy_term(Goal, Shown, _),
    term_variables(Shown, Variables),
    maplist(=('$VAR'('_')), Variables),
    raise(run, nowhere, "uploaded rules may only compute, so ~W is refused",
          [Shown, [quoted(true), numbervars(true), max_depth(12), spacing(next_argument)]]).

special(Goal, Module, Safe) :-
    Goal =.. [call, Closure|Extra],
    length(Extra, Count),
    argument(Module, Count, Closure, Checked),
    Safe =.. [call, Checked|Extra].
special(Goal, Module, yall:Safe) :-
    Goal =.. [>>, Parameters, Body|Extra],
    ( is_list(Parameters), same_length(Parameters, Extra) -> guarded(Body, Module, _) ; true ),
    Safe =.. [>>, Parameters, prs_guard:checked(Module, Body)|Extra].
special(Goal, Module, ( error:must_be(callable, Inner), prs_guard:checked(Module, Goal) )) :-
    ( Goal = bagof(_, Quantified, _) ; Goal = setof(_, Quantified, _) ),
    unquantified(Quantified, Inner),
    var(Inner).
special(phrase(Body, List), Module, Safe) :-
    special(phrase(Body, List, []), Module, Safe).
special(phrase(Body, List, Rest), Module, prs_guard:parsed(Module, Body, List, Rest)) :-
    ( var(Body) -> true ; dcg_translate_rule((body --> Body), (_ :- Goal)), guarded(Goal, Module, _) ).
special(catch(Goal, Ball, Recovery), Module, prs_guard:caught(Module:Safe, Ball, Module:SafeRecovery)) :-
    guarded(Goal, Module, Safe),
    guarded(Recovery, Module, SafeRecovery).
% A thrown term is wrapped, because Prolog treats some exceptions as commands, and calls parts of others when
% it prints them.
special(throw(Ball), _, system:throw(thrown(Ball))).
special(type_error(Type, Value), _, system:throw(thrown(error(type_error(Type, Value), [])))).
special(domain_error(Domain, Value), _, system:throw(thrown(error(domain_error(Domain, Value), [])))).
special(Goal, Module, Safe) :-
    conditional(Goal, Needed, Test),
    (   ground(Needed)
    ->  ( call(Test) -> Safe = Goal ; refuse(Goal) )
    ;   Safe = prs_guard:tested(Module, Goal)
    ).

argument(_, ?, Term, Term) :-
    !.
argument(Module, ^, Goal, Safe) :-
    !,
    (   Goal = Variables^Inner
    ->  Safe = Variables^SafeInner,
        argument(Module, ^, Inner, SafeInner)
    ;   guarded(Goal, Module, Safe)
    ).
argument(Module, 0, Goal, Safe) :-
    !,
    guarded(Goal, Module, Safe).
argument(Module, Count, Closure, Safe) :-
    length(Extra, Count),
    (   extended(Closure, Extra, Goal),
        guarded(Goal, Module, Same),
        Same == Goal
    ->  Safe = Closure
    ;   Safe = prs_guard:checked(Module, Closure)
    ).

unquantified(Goal, Inner) :-
    ( nonvar(Goal), Goal = _^Rest -> unquantified(Rest, Inner) ; Inner = Goal ).

%!  extended(+Closure, +Extra:list, -Goal) is semidet.
%
%   Goal is Closure with more arguments. Fails if Closure is not known.

extended(Closure, Extra, Goal) :-
    callable(Closure),
    (   Closure = Module:Inner
    ->  Goal = Module:InnerGoal,
        extended(Inner, Extra, InnerGoal)
    ;   Closure =.. Parts,
        append(Parts, Extra, All),
        Goal =.. All
    ).

% Goals that are harmless if Test holds, which can be decided once Needed is ground.
conditional(format(Format), Format, plain_format(Format)).
conditional(format(Format, _), Format, plain_format(Format)).
conditional(format(Sink, Format, _), Kind-Format, ( sink(Sink), plain_format(Format) )) :-
    ( compound(Sink) -> Kind = known ; Kind = Sink ).
conditional(format_if(_, Format, Arguments), Needed, Test) :-
    conditional(format(Format, Arguments), Needed, Test).
conditional(format_if(_, Sink, Format, Arguments), Needed, Test) :-
    conditional(format(Sink, Format, Arguments), Needed, Test).
conditional(write(Sink, _), Sink, sink(Sink)).
conditional(nl(Sink), Sink, sink(Sink)).
conditional(term_to_atom(_, Text), Text, no_quotation(Text)).
conditional(term_string(_, Text), Text, no_quotation(Text)).
conditional(atom_to_term(Text, _, _), Text, no_quotation(Text)).

sink(Sink) :-
    nonvar(Sink),
    memberchk(Sink, [user_output, user_error, atom(_), string(_), codes(_), codes(_, _), chars(_)]).

% Reading a quasi quotation calls its parser.
no_quotation(Text) :-
    (   var(Text)
    ->  true
    ;   ( number(Text) -> true ; text_to_string(Text, String), \+ sub_string(String, _, _, _, "{|") )
    ).

plain_format(Format) :-
    text_to_string(Format, String),
    string_chars(String, Chars),
    plain_chars(Chars).

plain_chars([]).
plain_chars([Char|Chars]) :-
    (   Char == (~)
    ->  after_argument(Chars, [Directive|Rest]),
        sub_atom('acdDefgiIknNqrRstw|+~', _, 1, _, Directive),
        !,
        plain_chars(Rest)
    ;   plain_chars(Chars)
    ).

after_argument(['`', _|Rest], Rest) :- !.
after_argument([*|Rest], Rest) :- !.
after_argument(Chars, Rest) :-
    after_digits(Chars, Rest).

after_digits(Chars, Rest) :-
    ( Chars = [Char|More], Char @>= '0', Char @=< '9' -> after_digits(More, Rest) ; Rest = Chars ).

% What guarded goals call.

:- public checked/2, checked/3, checked/4, checked/5, checked/6, checked/7, checked/8, checked/9,
          tested/2, parsed/4, caught/3.

checked(Module, Goal) :- applied(Module, Goal, []).
checked(Module, Goal, A) :- applied(Module, Goal, [A]).
checked(Module, Goal, A, B) :- applied(Module, Goal, [A, B]).
checked(Module, Goal, A, B, C) :- applied(Module, Goal, [A, B, C]).
checked(Module, Goal, A, B, C, D) :- applied(Module, Goal, [A, B, C, D]).
checked(Module, Goal, A, B, C, D, E) :- applied(Module, Goal, [A, B, C, D, E]).
checked(Module, Goal, A, B, C, D, E, F) :- applied(Module, Goal, [A, B, C, D, E, F]).
checked(Module, Goal, A, B, C, D, E, F, G) :- applied(Module, Goal, [A, B, C, D, E, F, G]).

applied(Module, Closure, Extra) :-
    (   extended(Closure, Extra, Goal)
    ->  guarded(Goal, Module, Safe),
        call(Module:Safe)
    ;   must_be(callable, Closure),
        refuse(Closure)
    ).

tested(Module, Goal) :-
    ( conditional(Goal, _, Test), call(Test) -> call(Module:Goal) ; refuse(Goal) ).

parsed(Module, Body, List, Rest) :-
    must_be(nonvar, Body),
    ( Body = _:Inner -> must_be(nonvar, Inner) ; true ),
    dcg_translate_rule((body --> Body), (body(Start, End) :- Goal)),
    guarded(Goal, Module, Safe),
    Start-End = List-Rest,
    call(Module:Safe).

caught(Goal, Catcher, Recovery) :-
    catch(Goal, Ball, ( catchable(Ball, Catcher) -> call(Recovery) ; throw(Ball) )).

catchable(thrown(Ball), Ball).
catchable(error(Formal, _), Catcher) :-
    Formal \= resource_error(_),
    Catcher = error(Formal, _).

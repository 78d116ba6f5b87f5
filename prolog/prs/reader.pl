:- module(prs_reader,
          [ read_structure/4            % +Text, +Settings, -Facts, -Carried
          ]).
:- encoding(utf8).
:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, member/2, nth1/3]).
:- use_module('../fields').
:- use_module('../replies').
:- use_module(contexts).
:- use_module(equalities).
:- use_module(expressions).
:- use_module(fstructure).
:- use_module(journal).
:- use_module(nogoods).
:- use_module(notes).
:- use_module(semforms).
:- use_module(values).

/** <module> Reading an `fstructure/6` or `xfr/5` term into the choice space

Python turns every other format into an `xfr/5` term. What the rules are not shown goes into a
`carried` record, which fstructure.pl declares.
*/

%!  read_structure(+Text:string, +Settings:dict, -Facts:pairs, -Carried) is det.
%
%   Selections are applied or noted, equalities resolved and semantic forms split.

read_structure(Text, Settings, Facts, Carried) :-
    parse(Text, Term, [variable_names(Variables)]),
    maplist(name_variable, Variables),
    setup_call_cleanup(
        trie_new(Names),
        catch(structure(Term, reading(Names, Settings), Facts, Carried),
              bad_item(Path, Format, Arguments),
              complain(Text, Path, Format, Arguments)),
        trie_destroy(Names)).

parse(Text, Term, Options) :-
    setup_call_cleanup(
        open_string(Text, Stream),
        catch(read_term(Stream, Term, [double_quotes(atom), quasi_quotations(Quotations)|Options]),
              error(syntax_error(What), Where),
              syntax_error(What, Where)),
        close(Stream)),
    (   Quotations == []
    ->  true
    ;   raise(input, offset(0), "{|...|} is not a term", [])
    ).

syntax_error(What, Where) :-
    message_text(error(syntax_error(What), _), Message),
    (   Where = stream(_, _, _, Offset)
    ->  true
    ;   Offset = 0
    ),
    raise(input, offset(Offset), "~w", [Message]).

% A variable of the input becomes v(Name, _). The second argument stays unbound, so that a fact with a
% variable in it still fails the test for being ground.
name_variable(Name = v(Name, _)).

% Positions cost time, so the text is read for them only when there is a fault to locate.
complain(Text, Path, Format, Arguments) :-
    parse(Text, _, [subterm_positions(Positions)]),
    (   position(Path, Positions, Position)
    ->  arg(1, Position, Offset)
    ;   Offset = 0
    ),
    raise(input, offset(Offset), Format, Arguments).

position([], Position, Position).
position([N|Path], term_position(_, _, _, _, Arguments), Position) :-
    nth1(N, Arguments, Argument),
    position(Path, Argument, Position).
position([N], list_position(_, _, Items, _), Position) :-
    nth1(N, Items, Position).

structure(Term, Reading, Facts, carried(Sentence, Properties, Hidden, Tree, Notes)) :-
    subsumes_term(fstructure(_, _, _, _, _, _), Term),
    !,
    Term = fstructure(Sentence, _, _, _, _, _),
    (   ground(Sentence)
    ->  true
    ;   throw(bad_item([1], "the sentence must be quoted", []))
    ),
    items(Term, 2, property, Reading, Properties),
    items(Term, 3, choice, Reading, _),
    items(Term, 4, equivalence, Reading, Selections),
    select_readings(Reading),
    items(Term, 5, constraint, Reading, Constraints0),
    items(Term, 6, tree, Reading, Tree0),
    settle([Constraints0, Tree0, Selections], [Constraints, Tree1, Notes]),
    sorted_out(Constraints, Facts0, Equalities, Hidden0),
    normalise(Reading, Equalities, [Facts0, Hidden0, Tree1], [Facts1, Hidden, Tree]),
    split_semforms(Facts1, Facts).
structure(Term, Reading, Facts, carried(Sentence, Properties, Hidden, Tree, Notes)) :-
    subsumes_term(xfr(_, _, _, _, _), Term),
    !,
    items(Term, 1, choice, Reading, _),
    items(Term, 2, equivalence, Reading, Selections),
    select_readings(Reading),
    items(Term, 3, equality, Reading, Tagged0),
    items(Term, 4, fact, Reading, Facts0),
    items(Term, 5, documentation, Reading, Documentation),
    documented(sentence(Sentence), Documentation, ''),
    documented(constraints(Hidden0), Documentation, []),
    documented(cstructure(Tree0), Documentation, []),
    findall(Property, member(property(Property), Documentation), Properties),
    findall(Trace, member(trace(Trace), Documentation), Traces),
    trace_notes(Traces, Selections, Notes0),
    settle([Tagged0, Notes0, Facts0, Hidden0, Tree0], [Tagged, Notes|Lists]),
    sorted_out(Tagged, _, Equalities, _),
    normalise(Reading, Equalities, Lists, [Facts, Hidden, Tree]).
structure(_, _, _, _) :-
    throw(bad_item([], "expected fstructure(...) with six arguments, or xfr(...) with five", [])).

% Applies the request's `select`.
select_readings(reading(Names, Settings)) :-
    (   get_dict(select, Settings, Expressions),
        \+ no_readings
    ->  catch(maplist(context_in(Names), Expressions, Contexts),
              bad(_, [Name]),
              raise(input, nowhere, "select: the input has no alternative ~w", [Name])),
        forall(member(Context, Contexts), ( minus(1, Context, Others), exclude_readings(Others) )),
        ( no_readings -> warn("`select` leaves no reading", []) ; true )
    ;   true
    ).

documented(Item, Documentation, Default) :-
    (   memberchk(Item, Documentation)
    ->  true
    ;   arg(1, Item, Default)
    ).

% The number of the item being read. It outlives an exception, so that the error can point at the item.
:- fields(count(items)).

items(Term, Argument, Kind, Reading, Results) :-
    arg(Argument, Term, Items),
    (   Items == []
    ->  Results = []
    ;   is_list(Items)
    ->  Count = count(0),
        catch(each_item(Items, Kind, Reading, 1, Count, Results),
              bad(Format, Arguments),
              ( field(count:items, Count, N),
                throw(bad_item([Argument, N], Format, Arguments))
              ))
    ;   throw(bad_item([Argument], "expected a list", []))
    ).

each_item([], _, _, _, _, []).
each_item([Item|Items], Kind, Reading, N, Count, Results0) :-
    (   (   Kind == fact,
            Item = cf(Expression, Fact),
            Expression == 1,
            already_plain(Fact)
        ->  Results0 = [Fact-1|Results]
        ;   nb_set_field(count:items, Count, N),
            nonvar(Item),
            item(Kind, Item, Reading, Results0, Results)
        )
    ->  Next is N + 1,
        each_item(Items, Kind, Reading, Next, Count, Results)
    ;   expected(Kind, Expected),
        throw(bad("expected ~w", [Expected]))
    ).

expected(choice, "choice(Alternatives, Context)") :- !.
expected(equivalence, "define(Name, Context) or select(Context, 1)") :- !.
expected(equality, "cf(Context, eq(var(N), Value))") :- !.
expected(property, "a term without variables") :- !.
expected(documentation, "a term without variables") :- !.
expected(_, "cf(Context, Fact), with no variable in the fact").

item(property, Property, _) -->
    { ground(Property) },
    [Property].
item(choice, choice(Alternatives, Expression), reading(Names, _)) -->
    { expression_context(Expression, Names, Context),
      declare_choice(Alternatives, Context, Names)
    }.
item(equivalence, Equivalence, Reading) -->
    equivalence(Equivalence, Reading).
item(constraint, cf(Expression, Constraint), Reading) -->
    { ground(Constraint),
      constraint_role(Constraint, Role)
    },
    contexted(Role, Expression, Reading).
item(equality, cf(Expression, Equality), Reading) -->
    { ground(Equality),
      constraint_role(Equality, Role),
      Role = equality(_)
    },
    contexted(Role, Expression, Reading).
item(tree, cf(Expression, Term), Reading) -->
    { ground(Term) },
    contexted(Term, Expression, Reading).
item(fact, cf(Expression, Term), Reading) -->
    { ground(Term),
      plain(Term, Fact)
    },
    contexted(Fact, Expression, Reading).
item(documentation, Item, Reading) -->
    documentation(Item, Reading).

contexted(Term, Expression, reading(Names, _)) -->
    (   { Expression == 1 }
    ->  [Term-1]
    ;   { expression_context(Expression, Names, Context) },
        (   { Context == 0 }
        ->  []
        ;   [Term-Context]
        )
    ).

equivalence(define(Name, Expression), reading(Names, _)) -->
    { expression_context(Expression, Names, Context),
      declare_name(Name, Context, Names)
    }.
equivalence(select(Expression, Truth), reading(Names, Settings)) -->
    { ( Truth == 1 ; Truth == 0 ),
      expression_context(Expression, Names, Context)
    },
    (   { get_dict(no_select, Settings, 1),
          Expression-Truth \== 0-1      % This is no selection: it is how a structure says that it has no reading.
        }
    ->  [select(Truth)-Context]
    ;   { ( Truth == 1 -> minus(1, Context, Others) ; Others = Context ),
          remove(Others)
        }
    ).
equivalence(nogood(Expression), reading(Names, _)) -->
    { expression_context(Expression, Names, Context),
      remove(Context)
    }.

remove(Context) :-
    exclude_readings(Context),
    (   no_readings
    ->  warn("the input's own selections leave no reading", [])
    ;   true
    ).

documentation(number_of_solutions(Count), _) -->
    !,
    { Count == 0 -> remove(1) ; true }.
documentation(Item, Reading) -->
    { compound(Item),
      compound_name_arguments(Item, Name, [Items]),
      memberchk(Name, [constraints, cstructure])
    },
    !,
    { is_list(Items),
      each_item(Items, tree, Reading, 1, count(0), Pairs),
      Read =.. [Name, Pairs]
    },
    [Read].
documentation(sentence(Sentence), _) -->
    !,
    { ground(Sentence) },
    [sentence(Sentence)].
documentation('$rule_trace'(Rule, Number, Left, Right, Match, Applied), reading(Names, _)) -->
    !,
    (   { ground(Rule-Number-Left-Right),
          ( is_list(Applied) -> Form = list, Expressions = Applied ; Form = one, Expressions = [Applied] ),
          catch(maplist(context_in(Names), [Match|Expressions], [Matched|Contexts]), bad(_, _), fail)
        }
    ->  [trace(trace(application(Rule, Number, Left, Right), Matched, Form, Contexts))]
    ;   { warn("a '$rule_trace' of the input is left out: it has a variable or a context that no choice declares",
               [])
        }
    ).
documentation(Property, _) -->
    { ground(Property) },
    [property(Property)].

context_in(Names, Expression, Context) :-
    expression_context(Expression, Names, Context).

sorted_out([], [], [], []).
sorted_out([Role-Context|Pairs], Facts0, Equalities0, Hidden0) :-
    (   Role = fact(Fact)
    ->  Facts0 = [Fact-Context|Facts],
        sorted_out(Pairs, Facts, Equalities0, Hidden0)
    ;   Role = equality(Equality)
    ->  Equalities0 = [Equality-Context|Equalities],
        sorted_out(Pairs, Facts0, Equalities, Hidden0)
    ;   Role = hidden(Term),
        Hidden0 = [Term-Context|Hidden],
        sorted_out(Pairs, Facts0, Equalities0, Hidden)
    ).

normalise(reading(_, Settings), Equalities, [Facts0, Hidden0, Tree0], [Facts, Hidden, Tree]) :-
    (   Hidden0 \== [],
        get_dict(treat_subsumes_as_eq, Settings, 1)
    ->  mutual_subsumptions(Hidden0, Mutual, Hidden1),
        append(Equalities, Mutual, All)
    ;   Hidden1 = Hidden0,
        All = Equalities
    ),
    resolve_equalities(All, [Facts0, Hidden1, Tree0], [Facts1, Hidden, Tree]),
    (   get_dict(include_eqs, Settings, 1)
    ->  append(Equalities, Facts1, Facts)
    ;   Facts = Facts1
    ).

mutual_subsumptions(Hidden0, Equalities, Hidden) :-
    findall(eq(var(A), var(B))-Both,
            ( member(subsume(var(A), var(B))-Forth, Hidden0),
              A \== B,
              member(subsume(var(B), var(A))-Back, Hidden0),
              and(Forth, Back, Both),
              Both \== 0
            ),
            Equalities),
    findall(Term-Context,
            ( member(Term-Whole, Hidden0),
              findall(Both, ( Term = subsume(A, B), member(eq(A, B)-Both, Equalities) ), Equated),
              or_all(Equated, Gone),
              minus(Whole, Gone, Context),
              Context \== 0
            ),
            Hidden).

:- module(prs_expressions,
          [ expression_context/3,       % +Expression, +Names, -Context
            declare_choice/3,           % +Alternatives, +Context, +Names
            declare_name/3,             % +Name, +Context, +Names
            describe/6                  % +Style, +Choices, +Contexts, -Declarations, -Definitions, -Table
          ]).
:- encoding(utf8).
:- use_module(library(apply), [maplist/2, maplist/3, foldl/4, foldl/5, include/3]).
:- use_module(library(assoc), [get_assoc/3, ord_list_to_assoc/2]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(pairs)).
:- use_module(choices).
:- use_module(contexts).

/** <module> Contexts as expressions over the names of alternatives

The form of a context is one step of its spelling: name(Name), or and(Contexts), or(Contexts) or
not([Context]) of contexts that already have forms. Forms make a graph without cycles, in which repeated
parts are easy to see. The input's own forms are kept, so what the rules left alone is written as it came.
*/

%!  expression_context(+Expression, +Names:trie, -Context) is det.
%
%   Evaluate an expression of the input. A name is an atom, or v(Atom, _) for a Prolog variable.
%
%   @throws bad(Format, Arguments)

expression_context(Expression, Names, Context) :-
    (   ( Expression == 1 ; Expression == 0 )
    ->  Context = Expression
    ;   name_of(Expression, Name)
    ->  (   trie_lookup(Names, Name, Context)
        ->  true
        ;   throw(bad("~w is not an alternative of an earlier choice", [Name]))
        )
    ;   trie_lookup(Names, value(Expression), Known)
    ->  Context = Known
    ;   compound(Expression),
        compound_name_arguments(Expression, Operator, Arguments),
        operator(Operator, Arguments)
    ->  maplist(context_of(Names), Arguments, Contexts),
        Form =.. [Operator, Contexts],
        form_context(Form, Context),
        trie_insert(Names, value(Expression), Context),
        (   Context > 1,
            trie_insert(Names, spelt(Context), true)
        ->  note(form(Context, Form))
        ;   true
        )
    ;   throw(bad("a context is 1, 0, an alternative, or and(...), or(...) or not(...) of contexts", []))
    ).

name_of(Name, Name) :-
    atom(Name).
name_of(Term, Name) :-
    nonvar(Term),
    Term = v(Name, Hole),
    var(Hole),
    atom(Name).

operator(and, [_|_]).
operator(or, [_|_]).
operator(not, [_]).

context_of(Names, Expression, Context) :-
    expression_context(Expression, Names, Context).

form_context(and(Contexts), Context) :- and_all(Contexts, Context).
form_context(or(Contexts), Context) :- or_all(Contexts, Context).
form_context(not([Excluded]), Context) :- minus(1, Excluded, Context).

%!  declare_choice(+Alternatives:list, +Context, +Names:trie) is det.
%
%   Add a choice of the input. With one alternative, it only names its context.
%
%   @throws bad(Format, Arguments)

declare_choice(Alternatives, Context, Names) :-
    (   is_list(Alternatives),
        Alternatives \== [],
        maplist(name_of, Alternatives, Atoms)
    ->  true
    ;   throw(bad("a choice needs a list of one or more alternatives", []))
    ),
    (   ( Context == 0 ; Atoms = [_] )
    ->  forall(member(Name, Atoms), declare_name(Name, Context, Names))
    ;   add_choice(Context, Atoms, choice(_, _, _, _, Contexts)),
        maplist(declare_in(Names), Atoms, Contexts)
    ).

declare_in(Names, Name, Context) :-
    declare_name(Name, Context, Names).

%!  declare_name(+Name, +Context, +Names:trie) is det.
%
%   @throws bad(Format, Arguments)

declare_name(Term, Context, Names) :-
    (   \+ name_of(Term, _)
    ->  throw(bad("only a name can be defined", []))
    ;   name_of(Term, Name),
        trie_lookup(Names, Name, _)
    ->  throw(bad("~w is declared twice", [Name]))
    ;   once(name_of(Term, Name)),
        trie_insert(Names, Name, Context),
        reserve_name(Name)
    ).

%!  describe(+Style, +Choices:list, +Contexts:list, -Declarations:list, -Definitions:list, -Table:pairs) is det.
%
%   Spell Contexts, which depend only on Choices. Table pairs each with its expression. Declarations are
%   choice(Names, Expression) terms. A long expression that is used more than once gets a name:
%
%     - `prolog`: by a define(Name, Expression) in Definitions; all names are valid Prolog variables
%     - `plain`: by a choice of one alternative
%     - `brief`: it does not, and a very long one is cut short, for people to read

describe(_, [], Contexts, [], [], Table) :-
    !,
    pairs_keys_values(Table, Contexts, Contexts).
describe(Style, Choices, Contexts, Declarations, [], Table) :-
    Style \== prolog,
    alternative_names(Choices, Names, [0-0, 1-1]),
    keysort(Names, Sorted),
    named(Contexts, Sorted, Table),
    ord_list_to_assoc(Sorted, Lookup),
    maplist(named_choice(Lookup), Choices, Declarations),
    !.
describe(Style, Choices, Contexts, Declarations, Definitions, Table) :-
    trie_new(Forms),
    trie_insert(Forms, form(0), name(0)),
    trie_insert(Forms, form(1), name(1)),
    timeline(Timeline),
    learn(Timeline, Choices, Style, Forms, Named),
    maplist(derive(Forms), Contexts),
    pairs_values(Named, Parents),
    maplist(use(Forms), Parents),
    maplist(use(Forms), Contexts),
    phrase(declarations(Named, Style, Forms), Declarations, Late),
    (   Style == prolog
    ->  phrase(spell_all(Contexts, Style-define, Forms, Expressions, 0, _), Definitions),
        Late = []
    ;   phrase(spell_all(Contexts, Style-choice, Forms, Expressions, 0, _), Late),
        Definitions = []
    ),
    pairs_keys_values(Table, Contexts, Expressions),
    trie_destroy(Forms).

% Often every context is just an alternative, and needs no forms.
alternative_names([], Pairs, Pairs).
alternative_names([choice(_, _, Names, _, Alternatives)|Choices], Pairs0, Pairs) :-
    foldl(pair, Alternatives, Names, Pairs0, Pairs1),
    alternative_names(Choices, Pairs1, Pairs).

pair(Key, Value, [Key-Value|Pairs], Pairs).

named([], _, []).
named([Context|Contexts], [Other-Name|Names], Table0) :-
    (   Context == Other
    ->  Table0 = [Context-Name|Table],
        named(Contexts, Names, Table)
    ;   named([Context|Contexts], Names, Table0)
    ).

named_choice(Lookup, choice(_, Parent, Names, _, _), choice(Names, Name)) :-
    get_assoc(Parent, Lookup, Name).

% Forms are learnt in the order of the timeline, so a choice's parent names only earlier choices.
learn([], _, _, _, []).
learn([form(Context, Form)|Timeline], Choices, Style, Forms, Named) :-
    arg(1, Form, Parts),
    (   maplist(has_form(Forms), Parts)
    ->  offer(Forms, Context, Form)
    ;   true
    ),
    learn(Timeline, Choices, Style, Forms, Named).
learn([recipe(Context, Form)|Timeline], Choices, Style, Forms, Named) :-
    ( trie_lookup(Forms, recipe(Context), _) -> true ; trie_insert(Forms, recipe(Context), Form) ),
    learn(Timeline, Choices, Style, Forms, Named).
learn([choice(Level, Parent, Given, _, Alternatives)|Timeline], Choices0, Style, Forms, Named0) :-
    (   Choices0 = [choice(Level, _, _, _, _)|Choices]
    ->  derive(Forms, Parent),
        usable_names(Style, Given, Names),
        maplist(offer_name(Forms), Alternatives, Names),
        foldl(learn_alternative(Forms, Level), Alternatives, 1, _),
        trie_insert(Forms, parent(Level), Parent),
        Named0 = [Names-Parent|Named]
    ;   Choices = Choices0,
        Named = Named0
    ),
    learn(Timeline, Choices, Style, Forms, Named).

learn_alternative(Forms, Level, Alternative, Value, Next) :-
    trie_insert(Forms, alternative(Level, Value), Alternative),
    Next is Value + 1.

usable_names(prolog, Given, Names) :-
    \+ maplist(variable_name, Given),
    !,
    length(Given, Width),
    fresh_names(Width, Names).
usable_names(_, Names, Names).

variable_name(Name) :-
    atom_codes(Name, [First|Codes]),
    between(0'A, 0'Z, First),
    forall(member(Code, Codes), (Code < 128, code_type(Code, csym))).

has_form(Forms, Context) :-
    trie_lookup(Forms, form(Context), _).

offer_name(Forms, Context, Name) :-
    offer(Forms, Context, name(Name)).

offer(Forms, Context, Form) :-
    (   has_form(Forms, Context)
    ->  true
    ;   trie_insert(Forms, form(Context), Form)
    ).

derive(Forms, Context) :-
    (   has_form(Forms, Context)
    ->  true
    ;   recipe(Context, Forms, Form, Parts)
    ->  maplist(derive(Forms), Parts),
        offer(Forms, Context, Form)
    ;   cover(Context, Forms, Alternatives)
    ->  offer(Forms, Context, or(Alternatives))
    ;   expand(Context, Forms, _)
    ).

% The way that a context was built is longer than a small diagram's expansion, and far shorter than a large one's.
recipe(Context, Forms, Form, Parts) :-
    trie_lookup(Forms, recipe(Context), Form),
    runs(Context, Top, _),
    (   layer(Top, 0)
    ->  support([Context], Levels),
        length(Levels, Count),
        Count > 6
    ;   true
    ),
    arg(1, Form, Parts),
    maplist(declared(Forms), Parts),
    trie_insert(Forms, followed(Context), true).

% Context depends only on choices that have been learnt.
declared(Forms, Context) :-
    (   runs(Context, Level, Runs),
        \+ trie_lookup(Forms, declared(Context), _)
    ->  trie_lookup(Forms, parent(Level), _),
        forall(member(_-Branch, Runs), declared(Forms, Branch)),
        trie_insert(Forms, declared(Context), true)
    ;   true
    ).

% Most contexts are a union of whole alternatives. Those alternatives are found on the edges of the diagram
% that lead straight to 1, or in a tower, near the root.
cover(Context, Forms, Alternatives) :-
    runs(Context, Top, _),
    (   layer(Top, 0)
    ->  nodes([Context], Nodes),
        findall(Level-Value, (member([Level|Runs], Nodes), value(Runs, Value, 1)), Edges)
    ;   Limit is Top + 24,
        upper_edges([Context], Limit, Edges)
    ),
    sort(Edges, Distinct),
    findall(Alternative,
            ( member(Level-Value, Distinct), trie_lookup(Forms, alternative(Level, Value), Alternative) ),
            Candidates),
    phrase(inside(Candidates, Context), Alternatives),
    or_all(Alternatives, Context).

% The candidates that lie inside Context. Each test may walk the whole diagram, so many are tested at once.
inside(Candidates, Context) -->
    { length(Candidates, Count) },
    (   { Count < 64 }
    ->  { include(within(Context), Candidates, Inside) },
        all(Inside)
    ;   { Budget is 20 * Count, or_within(Candidates, Budget, Any), within(Context, Any) }
    ->  all(Candidates)
    ;   { Half is Count // 2,
          length(Front, Half),
          append(Front, Back, Candidates)
        },
        inside(Front, Context),
        inside(Back, Context)
    ).

within(Context, Part) :-
    minus(Part, Context, 0).

all(List, Items0, Items) :-
    append(List, Items, Items0).

upper_edges([], _, []) :- !.
upper_edges(Nodes, Limit, Edges0) :-
    findall((Level-Value)-Branch,
            ( member(Node, Nodes), runs(Node, Level, Runs), Level < Limit, value(Runs, Value, Branch) ),
            Pairs),
    pairs_keys_values(Pairs, Own, Branches),
    sort(Branches, Lower),
    append(Own, Edges, Edges0),
    upper_edges(Lower, Limit, Edges).

value(Runs, Value, Branch) :-
    run(Runs, From, To, Branch),
    Branch \== 0,
    between(From, To, Value).

%   expand(+Node, +Forms, -Spelt) is det.
%
%   Spelt has a form, and equals Node in the readings whose path leads to Node. For the root of a context,
%   that is all of them.

expand(Node, Forms, Spelt) :-
    (   has_form(Forms, Node)
    ->  Spelt = Node
    ;   trie_lookup(Forms, expanded(Node), Known)
    ->  Spelt = Known
    ;   runs(Node, Level, Runs),
        findall(Branch-Alternative,
                ( value(Runs, Value, Branch), trie_lookup(Forms, alternative(Level, Value), Alternative) ),
                Pairs),
        keysort(Pairs, Sorted),
        group_pairs_by_key(Sorted, Groups),
        findall(Case, (member(Group, Groups), case(Group, Node, Forms, Case)), Cases),
        compose(or(Cases), Forms, Spelt),
        trie_insert(Forms, expanded(Node), Spelt)
    ).

case(Branch-Alternatives, Node, Forms, Case) :-
    expand(Branch, Forms, Rest),
    (   minus(Rest, Node, 0)
    ->  Case = Rest
    ;   guard(Node, Branch, Rest, Alternatives, Forms, Guard),
        compose(and([Guard, Rest]), Forms, Case)
    ).

% A path can reach a raised variable outside its parent, and then takes the first branch.
guard(Node, Branch, Rest, Alternatives, Forms, Guard) :-
    (   runs(Node, Level, Runs),
        Runs = [_-Branch|_],
        \+ layer(Level, 0),
        trie_lookup(Forms, parent(Level), Parent),
        \+ minus(Rest, Parent, 0)
    ->  findall(Other,
                ( run(Runs, From, To, Elsewhere),
                  Elsewhere \== Branch,
                  between(From, To, Value),
                  trie_lookup(Forms, alternative(Level, Value), Other)
                ),
                Others),
        compose(or(Others), Forms, Excluded),
        compose(not([Excluded]), Forms, Guard)
    ;   compose(or(Alternatives), Forms, Guard)
    ).

compose(Form, Forms, Context) :-
    form_context(Form, Context),
    offer(Forms, Context, Form).

use(Forms, Context) :-
    (   trie_lookup(Forms, uses(Context), _)
    ->  trie_update(Forms, uses(Context), many)
    ;   trie_insert(Forms, uses(Context), one),
        trie_lookup(Forms, form(Context), Form),
        (   Form = name(_)
        ->  true
        ;   arg(1, Form, Parts),
            maplist(use(Forms), Parts)
        )
    ).

declarations([], _, _) --> [].
declarations([Names-Parent|Named], Style, Forms) -->
    spell(Parent, Style-choice, Forms, Expression, _),
    [choice(Names, Expression)],
    declarations(Named, Style, Forms).

spell_all([], _, _, [], Size, Size) --> [].
spell_all([Context|Contexts], How, Forms, [Expression|Expressions], Size0, Size) -->
    spell(Context, How, Forms, Expression, Own),
    { Size1 is Size0 + Own },
    spell_all(Contexts, How, Forms, Expressions, Size1, Size).

spell(Context, _, Forms, Expression, Size) -->
    { trie_lookup(Forms, spelt(Context), Expression-Size) },
    !.
spell(Context, _, Forms, Name, 1) -->
    { trie_lookup(Forms, form(Context), name(Name)) },
    !.
spell(Context, How, Forms, Expression, Size) -->
    { trie_lookup(Forms, form(Context), Form),
      Form =.. [Operator, Direct],
      foldl(operands(How, Operator, Forms), Direct, Parts, [])
    },
    spell_all(Parts, How, Forms, Spelt, 0, FullSize),
    { foldl(flatten_into(Operator), Spelt, Arguments, []),
      Full =.. [Operator|Arguments],
      trie_lookup(Forms, uses(Context), Uses)
    },
    abbreviate(How, Uses, Full-FullSize, Expression-Size),
    { trie_insert(Forms, spelt(Context), Expression-Size) }.

% A part with the same operator and no other use gives up its own parts, so a long chain is spelt only once.
operands(How, Operator, Forms, Part, Parts0, Parts) :-
    (   Operator \== not,
        How \= brief-_,
        trie_lookup(Forms, uses(Part), one),
        trie_lookup(Forms, form(Part), Form),
        Form =.. [Operator, Inner]
    ->  foldl(operands(How, Operator, Forms), Inner, Parts0, Parts)
    ;   Parts0 = [Part|Parts]
    ).

flatten_into(Operator, Expression, Arguments0, Arguments) :-
    (   Operator \== not,
        compound(Expression),
        Expression =.. [Operator|Inner]
    ->  append(Inner, Arguments, Arguments0)
    ;   Arguments0 = [Expression|Arguments]
    ).

abbreviate(brief-_, _, _-Size, '...'-1) -->
    { Size > 200 },
    !.
abbreviate(Style-Means, many, Full-Size, Name-1) -->
    { longest_repeat(Style, Longest),
      Size > Longest
    },
    !,
    { fresh_names(1, [Name]) },
    (   { Means == define }
    ->  [define(Name, Full)]
    ;   [choice([Name], Full)]
    ).
abbreviate(_, _, Spelling, Spelling) --> [].

longest_repeat(prolog, 4).
longest_repeat(plain, 32).

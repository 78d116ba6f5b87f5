:- module(prs_choices,
          [ open_choices/2,             % +MaxChoices, +Hints
            close_choices/0,
            nogood_table/1,             % -Table
            split/3,                    % +Context, +Width, -Alternatives
            add_choice/3,               % +Context, +Names, -Choice
            layer/2,                    % +Level, -Layer
            any_of/2,                   % +Contexts, -Any
            fresh_names/2,              % +Width, -Names
            reserve_name/1,             % +Name
            note/1,                     % +Entry
            timeline/1,                 % -Entries
            clear_timeline/0,
            choices/1,                  % -Choices
            needed_choices/2,           % +Contexts, -Choices
            count_readings_in/3,        % +Choices, +Contexts, -Counts
            count_readings/2,           % +Choices, -Count
            reading/2                   % +Choices, -Assignment
          ]).
:- encoding(utf8).
:- use_module(library(apply), [maplist/3, foldl/4, include/3, partition/4]).
:- use_module(library(assoc), [assoc_to_list/2, del_assoc/4, empty_assoc/1, get_assoc/3, put_assoc/4]).
:- use_module(library(lists), [member/2, nextto/3, reverse/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, map_list_to_pairs/3]).
:- use_module('../fields').
:- use_module('../replies').
:- use_module('../tries').
:- use_module(contexts).

/** <module> The choice space

A choice is choice(Level, Parent, Names, Literals, Alternatives). It has a variable of the decision diagrams,
at Level. A literal says that the variable has one value; an alternative is that literal inside the context
Parent. Facts only ever get contexts built from alternatives, so a variable's value matters nowhere outside
its parent.

A new variable goes right after the last one that its parent depends on. Related choices are then
neighbours in the order, which keeps diagrams small. When a rule relates distant choices, any_of/2 has the
request start again with hints that put them together.

An alternative then needs a copy of its parent's diagram, which is quadratic in a long chain of choices. So
a deeply nested variable is raised: it goes before the parent's variables, and shares the parent's nodes.
Raised variables form a tower above the outermost choice, each a layer higher than its parent's root. A
diagram may double with each variable in a layer, so a layer takes only a few.

The timeline lists the choices, each after those that its parent depends on, and between them the
form(Context, Form) entries in which expressions.pl keeps the input's own spelling of contexts, and
the recipe(Context, Form) entries in which nogoods.pl says how it built one.

All this lives in a global variable from open_choices/2 to close_choices/0.
*/

% The choice space has:
%
%   - table: a trie with the timeline's entries by number, the variables' levels, the hints and the used names;
%   - first_entry, last_entry: the timeline is the entries after the first number, up to the second;
%   - top_level: how many variables were placed at the end of the order, with no variable to follow;
%   - letter: how many letter sequences (A, B, ...) have been tried as names of choices;
%   - choices, max_choices: the number of choices in the timeline, and its limit;
%   - variables: how many variables have been made;
%   - attempts: how often this request has started again with new hints.
:- fields(space(table, first_entry, last_entry, top_level, letter, choices, max_choices, variables, attempts)).

%!  open_choices(+MaxChoices, +Hints:list) is det.
%!  close_choices is det.
%
%   Make and free an empty choice space, with its contexts. Hints has an element for each earlier attempt
%   at this request: a list of I-J, to place the Ith variable made after the Jth.

open_choices(Max, Hints) :-
    open_contexts,
    trie_new(Table),
    forall(hint(Hints, I, J), trie_update(Table, after(I), J)),
    length(Hints, Attempts),
    nb_setval(prs_choices, space(Table, 0, 0, 0, 0, 0, Max, 0, Attempts)).

hint(Hints, I, J) :-
    member(Attempt, Hints),
    member(I-J, Attempt).

close_choices :-
    table(Table),
    forall(trie_lookup(Table, nogoods, Nogoods), trie_destroy(Nogoods)),
    trie_destroy(Table),
    close_contexts.

%!  nogood_table(-Table:trie) is det.
%
%   An empty trie for nogoods.pl. It is freed by the next call, or with the choice space.

nogood_table(Nogoods) :-
    table(Table),
    forall(trie_lookup(Table, nogoods, Old), trie_destroy(Old)),
    trie_new(Nogoods),
    trie_put(Table, nogoods, Nogoods).

table(Table) :-
    nb_getval(prs_choices, Space),
    field(space:table, Space, Table).

counter(first_entry, Position) :- field_position(space:first_entry, Position).
counter(last_entry, Position) :- field_position(space:last_entry, Position).
counter(top_level, Position) :- field_position(space:top_level, Position).
counter(letter, Position) :- field_position(space:letter, Position).
counter(choices, Position) :- field_position(space:choices, Position).
counter(max_choices, Position) :- field_position(space:max_choices, Position).
counter(variables, Position) :- field_position(space:variables, Position).
counter(attempts, Position) :- field_position(space:attempts, Position).

value(Counter, Value) :-
    counter(Counter, Argument),
    nb_getval(prs_choices, Space),
    arg(Argument, Space, Value).

set(Counter, Value) :-
    counter(Counter, Argument),
    nb_getval(prs_choices, Space),
    nb_setarg(Argument, Space, Value).

next(Counter, Value) :-
    counter(Counter, Argument),
    nb_getval(prs_choices, Space),
    arg(Argument, Space, Last),
    Value is Last + 1,
    nb_setarg(Argument, Space, Value).

%!  split(+Context, +Width, -Alternatives:list) is det.
%
%   Divide Context, which is not 0, by a new choice of two or more alternatives.

split(Context, Width, Alternatives) :-
    fresh_names(Width, Names),
    add_choice(Context, Names, choice(_, _, _, _, Alternatives)).

%!  add_choice(+Context, +Names:list(atom), -Choice) is det.
%
%   As split/3, with the alternatives' names given.

add_choice(Parent, Names, Choice) :-
    next(choices, Count),
    value(max_choices, Max),
    (   Count > Max
    ->  raise(limit, nowhere, "too many choices: the limit max_choices is ~d", [Max])
    ;   true
    ),
    new_level(Parent, Level),
    length(Names, Width),
    literals(Level, Width, Literals),
    maplist(and(Parent), Literals, Alternatives),
    Choice = choice(Level, Parent, Names, Literals, Alternatives),
    note(Choice).

new_level(Parent, Level) :-
    next(variables, Serial),
    table(Table),
    deepest(Parent, Deepest),
    ( trie_lookup(Table, variable(Deepest), _-Outer) -> Depth is Outer + 1 ; Depth = 0 ),
    (   trie_lookup(Table, after(Serial), Neighbour),
        trie_lookup(Table, level(Neighbour), Wanted)
    ->  Before is max(Deepest, Wanted),
        level_after(Before, Table, Level)
    ;   ( Depth > 40 -> true ; runs(Parent, Top, _), \+ layer(Top, 0) ),   % Real parses nest less deeply.
        raised_level(Parent, Deepest, Serial, Table, Raised)
    ->  Level = Raised
    ;   level_after(Deepest, Table, Level)
    ),
    trie_insert(Table, level(Serial), Level),
    trie_insert(Table, variable(Level), Serial-Depth).

% Once a layer has overflowed, what depends on the overflow stays under the tower too: a chain that grew at
% both ends would have its neighbours far apart.
raised_level(Parent, Deepest, Serial, Table, Level) :-
    runs(Parent, Top, _),
    ground_level(Top, Ground),
    serial(Table, Deepest, Made),
    \+ ( trie_lookup(Table, overflow(Ground), First), Made >= First ),
    layer(Top, Layer),
    (   between(0, 7, Place),
        Level is Ground - 8 * (Layer + 1) - Place,
        \+ serial(Table, Level, _)
    ->  trie_insert(Table, room(Level), 1)
    ;   \+ trie_lookup(Table, overflow(Ground), _),
        trie_insert(Table, overflow(Ground), Serial),
        fail
    ).

% The level of the outermost choice that Level is above or under.
ground_level(Level, Ground) :-
    Ground is ((floor(Level) + 1 << 39) >> 40) << 40.

%!  layer(+Level, -Layer:integer) is det.
%
%   How high in its tower a variable is; 0 if it is not raised.

layer(Level, Layer) :-
    ground_level(Level, Ground),
    Layer is max(0, (Ground - floor(Level)) >> 3).

% The room of a level is the distance to the next level in use. It starts large, so that most levels are
% small integers, which compare much faster than fractions.
level_after(0, _, Level) :-
    !,
    next(top_level, Count),
    Level is Count << 40.
level_after(Before, Table, Level) :-
    (   trie_lookup(Table, room(Before), Room)
    ->  true
    ;   Room is 1 << 39
    ),
    Half is Room rdiv 2,
    Level is Before + Half,
    trie_put(Table, room(Before), Half),
    trie_put(Table, room(Level), Half).

%!  any_of(+Contexts:list, -Any) is det.
%
%   As or_all/2, for the matches of a rule. If each match ties a few distant choices together, their union
%   is exponential in this order of variables, and small in one that has those choices side by side.
%
%   @throws reorder(Hints) to ask for such an order, a few times in a request at most.

any_of(Contexts, Any) :-
    length(Contexts, Count),
    (   Count < 8
    ->  or_all(Contexts, Any)
    ;   Budget is 2000 + 20 * Count,
        or_within(Contexts, Budget, Union)
    ->  Any = Union
    ;   value(attempts, Attempts),
        Attempts < 8,
        hints(Contexts, Hints),
        Hints \== []
    ->  throw(reorder(Hints))
    ;   or_all(Contexts, Any)
    ).

hints(Contexts, Hints) :-
    table(Table),
    findall(Later-Earlier,
            ( member(Context, Contexts),
              support([Context], Levels),
              length(Levels, Size),
              Size =< 16,
              maplist(serial(Table), Levels, Unsorted),
              sort(Unsorted, Made),
              nextto(Earlier, Later, Made),
              \+ trie_lookup(Table, after(Later), _)
            ),
            All),
    sort(1, @<, All, Hints).

serial(Table, Level, Serial) :-
    trie_lookup(Table, variable(Level), Serial-_).

%!  fresh_names(+Width, -Names:list(atom)) is det.
%
%   A1, A2 and so on, with letters that no name has used: A to Z, then AA.

fresh_names(Width, Names) :-
    next(letter, Number),
    letters(Number, [], Codes),
    atom_codes(Letters, Codes),
    table(Table),
    (   trie_lookup(Table, letters(Letters), _)
    ->  fresh_names(Width, Names)
    ;   numbered(Width, Letters, [], Names)
    ).

letters(0, Codes, Codes) :- !.
letters(Number, Codes0, Codes) :-
    Code is 0'A + (Number - 1) mod 26,
    Higher is (Number - 1) // 26,
    letters(Higher, [Code|Codes0], Codes).

numbered(0, _, Names, Names) :- !.
numbered(N, Letters, Later, Names) :-
    atom_concat(Letters, N, Name),
    M is N - 1,
    numbered(M, Letters, [Name|Later], Names).

%!  reserve_name(+Name:atom) is det.
%
%   Keep fresh names away from a name of the input.

reserve_name(Name) :-
    split_string(Name, "", "0123456789", [Text]),
    atom_string(Letters, Text),
    table(Table),
    trie_update(Table, letters(Letters), used).

%!  note(+Entry) is det.
%!  timeline(-Entries:list) is det.
%!  clear_timeline is det.
%
%   Add to, read and empty the timeline.

note(Entry) :-
    next(last_entry, Number),
    table(Table),
    trie_insert(Table, Number, Entry).

timeline(Entries) :-
    value(first_entry, Before),
    value(last_entry, Last),
    table(Table),
    entries(Last, Before, Table, [], Entries).

entries(Number, Number, _, Entries, Entries) :- !.
entries(Number, Before, Table, Later, Entries) :-
    trie_lookup(Table, Number, Entry),
    Previous is Number - 1,
    entries(Previous, Before, Table, [Entry|Later], Entries).

clear_timeline :-
    value(last_entry, Last),
    set(first_entry, Last),
    set(choices, 0).

%!  choices(-Choices:list) is det.
%
%   The choices of the timeline.

choices(Choices) :-
    timeline(Entries),
    include(is_choice, Entries, Choices).

is_choice(choice(_, _, _, _, _)).

%!  needed_choices(+Contexts:list, -Choices:list) is det.
%
%   The choices that Contexts depend on, and those that their parents do.

needed_choices(Contexts, Needed) :-
    choices(Choices),
    (   Choices == []
    ->  Needed = []
    ;   trie_new(Table),
        forall(member(choice(Level, Parent, _, _, _), Choices), trie_insert(Table, parent(Level), Parent)),
        trie_new(Seen),
        need(Contexts, Seen, Table),
        trie_destroy(Seen),
        include(is_needed(Table), Choices, Needed),
        trie_destroy(Table)
    ).

need([], _, _) :- !.
need(Contexts, Seen, Table) :-
    nodes(Contexts, Seen, Nodes),
    findall(Parent,
            ( member([Level|_], Nodes),
              trie_insert(Table, needed(Level), true),
              trie_lookup(Table, parent(Level), Parent)
            ),
            Parents),
    need(Parents, Seen, Table).

is_needed(Table, choice(Level, _, _, _, _)) :-
    trie_lookup(Table, needed(Level), _).

%!  count_readings(+Choices:list, -Count:integer) is det.
%
%   A reading is an assignment in which each variable outside its parent has its first value.

count_readings([], 1) :- !.
count_readings(Choices, Count) :-
    reverse(Choices, Inner),
    empty_assoc(Empty),
    foldl(count_nest, Inner, Empty, Counts),
    assoc_to_list(Counts, [1-Product]),
    !,
    Count = Product.
count_readings(Choices, Count) :-
    count_readings_in(Choices, [1], [Count]).

%!  count_readings_in(+Choices:list, +Contexts:list, -Counts:list(integer)) is det.
%
%   How many readings each of Contexts has.

count_readings_in(Choices, Contexts, Counts) :-
    partition(is_raised, Choices, Raised, Others),
    maplist(settled, Others, Plain),
    map_list_to_pairs(tower, Raised, Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Towers),
    foldl(settled_tower, Towers, Plain, Conditions),
    and_all(Conditions, Readings),
    foldl(times_width, Choices, 1, Assignments),
    maplist(count_in(Readings, Assignments), Contexts, Counts).

count_in(Readings, Assignments, Context, Count) :-
    and(Readings, Context, Own),
    share(Own, Share),
    Count is Share * Assignments.

% If every parent is 1 or a single alternative, the choices are a tree and need no diagram. Counts has the
% number of readings inside each parent that has not yet turned out to be an alternative.
count_nest(choice(_, Parent, _, _, Alternatives), Counts0, Counts) :-
    foldl(add_alternative, Alternatives, 0-Counts0, Sum-Counts1),
    ( get_assoc(Parent, Counts1, Others) -> Product is Others * Sum ; Product = Sum ),
    put_assoc(Parent, Counts1, Product, Counts).

add_alternative(Alternative, Sum0-Counts0, Sum-Counts) :-
    (   del_assoc(Alternative, Counts0, Own, Counts)
    ->  Sum is Sum0 + Own
    ;   Sum is Sum0 + 1,
        Counts = Counts0
    ).

is_raised(choice(Level, _, _, _, _)) :-
    \+ layer(Level, 0).

tower(choice(Level, _, _, _, _), Ground) :-
    ground_level(Level, Ground).

% From the bottom up, each step only adds nodes on top of the last.
settled_tower(_-Choices, Conditions, [Condition|Conditions]) :-
    sort(1, @>, Choices, Upwards),
    maplist(settled, Upwards, Each),
    foldl(and, Each, 1, Condition).

settled(choice(_, Parent, _, [First|_], _), Condition) :-
    or(Parent, First, Condition).

times_width(choice(_, _, Names, _, _), Product0, Product) :-
    length(Names, Width),
    Product is Product0 * Width.

%!  reading(+Choices:list, -Assignment:assoc) is multi.
%
%   Each reading in turn, for holds/2.

reading(Choices, Assignment) :-
    empty_assoc(Empty),
    foldl(choose, Choices, Empty, Assignment).

choose(choice(Level, Parent, Names, _, _), Assignment0, Assignment) :-
    (   holds(Parent, Assignment0)
    ->  length(Names, Width),
        between(1, Width, Value),
        put_assoc(Level, Assignment0, Value, Assignment)
    ;   Assignment = Assignment0
    ).

:- module(logos_search,
          [ find_rule/2,                % +Start, -Match
            find_subrule/3,             % +Block, +Start, -Match
            jump_target/2,              % +Block, -Rule
            bar_rule/1,                 % +Rule
            retire_rule/1,              % +Why
            stage/1                     % -Stage
          ]).
:- encoding(utf8).
:- use_module('../../fields').
:- use_module('../names').
:- use_module('../watch').
:- use_module(patterns).
:- use_module(sieve).
:- use_module(state).
:- use_module(sworks).

/** <module> Choosing the rule that fires

Rules are filed under their first element's class and type, with 0 for any type. Those under the swork's type are
tried first, then those under its set, its superset and 0. A match is match(Rule, Start, End, Length, Stretches).
*/

%!  stage(-Stage:atom) is det.
%
%   The name of this pass.

stage(Stage) :-
    state(pass, Pass),
    arg(Pass, stages(tran1, tran2, tran3, tran4), Stage).

%!  find_rule(+Start:integer, -Match) is det.
%
%   Match is the best at Start, or `none`.

find_rule(Start, Match) :-
    (   state(guard, guard(Start, _))
    ->  true
    ;   set_state(guard, none),
        clear_cells(cell#first_of_search, cell#last_of_search)
    ),
    swork_at(Start, Swork),
    usable_class(Swork, Class),
    semantic_codes(Swork, [Superset, Set, Type]),
    include(between(1, 999), [Type, Set, Superset], Types0),
    list_to_set(Types0, Types1),
    append(Types1, [0], Types),
    last_in_reach(Last),
    best(Class, Types, scope(Start, Last, Last, 0), Match).

usable_class(Swork, Class) :-
    field(swork:class, Swork, Given),
    (   between(wc#noun, wc#punctuation, Given)
    ->  Class = Given
    ;   Class = wc#noun,
        set_field(swork:class, Swork, wc#noun)
    ).

last_in_reach(Last) :-
    swork_count(Count),
    (   state(clause, Clause),
        Clause \== none
    ->  get_dict(last, Clause, End),
        Last is min(Count, End)
    ;   Last = Count
    ).

%!  find_subrule(+Block:integer, +Start:integer, -Match) is det.
%
%   Match is the best of the WC10 rules of Block, or `none`. Their stretches stay within the caller's match.

find_subrule(Block, Start, Match) :-
    (   state(guard, guard(Start, _))
    ->  true
    ;   clear_cells(cell#first_of_search, cell#last_of_search)
    ),
    last_in_reach(Last),
    state(match, match(_, _, Reach, _, _)),
    best(wc#subrule, [Block], scope(Start, Last, Reach, 1), Match).

%!  jump_target(+Block:integer, -Rule:integer) is semidet.
%
%   Rule is the WC9 rule with the number Block.

jump_target(Block, Rule) :-
    key(wc#jump_rule, Block, Key),
    filed_under(Key, Rule),
    enabled(Rule),
    !.

%!  bar_rule(+Rule:integer) is det.
%
%   Rule is not to match again until the search has moved on.

bar_rule(Rule) :-
    (   state(guard, guard(Position, Rules))
    ->  true
    ;   state(origin, Position),
        Rules = []
    ),
    set_state(guard, guard(Position, [Rule|Rules])).

%!  retire_rule(+Why:string) is det.
%
%   Stop a loop that moves through the sentence, which the count of firings at one place cannot catch. Neither the
%   running rule nor the one that the search found is to match again in this pass.

retire_rule(Why) :-
    complain("the rule loops and was stopped: ~w", [Why]),
    state(rule, Running),
    state(match, match(Found, _, _, _, _)),
    state(retired, Rules),
    set_state(retired, [Running, Found|Rules]).

barred(Rule) :-
    state(retired, Rules),
    memberchk(Rule, Rules).
barred(Rule) :-
    state(guard, guard(Position, Rules)),
    state(origin, Position),
    memberchk(Rule, Rules).

key(Class, Type, Key) :-
    state(pass, Pass),
    Key is Pass * 100000 + Class * 1000 + Type.

best(Class, Types, Scope, Match) :-
    field(scope:start, Scope, Start),
    sieve(Start, Sieve),
    set_state(pair, none),
    (   member(Type, Types),
        key(Class, Type, Key),
        candidate(Sieve, Key, Rule),
        matches(Rule, Scope, Found),
        \+ barred(Rule),
        enabled(Rule)
    ->  Match = Found
    ;   Match = none
    ),
    stage(Stage),
    findall(Asked, asked(Stage, Asked), Questions),
    maplist(explain(Class-Types, Scope, Match), Questions).

matches(Rule, Scope, match(Rule, Start, End, Length, Stretches)) :-
    grammar(pattern(Rule, _, Length, Pattern)),
    field(scope:start, Scope, Start),
    match_pattern(Pattern, Length, Scope, End, Stretches).

% Record why Rule, which the request asked about, did not fire here. A WC9 or WC10 rule is only tried when it is
% called, so nothing is recorded for it anywhere else.
explain(Tried, Scope, Winner, Rule) :-
    Scope = scope(Start, _, _, Header),
    (   grammar(pattern(Rule, Block, _, Pattern)),
        (   Header == 1
        ->  Tried = wc#subrule-[Number],
            Block == subrule(Number)
        ;   Block == main
        ),
        \+ winner(Winner, Rule),
        reason(Rule, Pattern, Scope, Winner, Reason)
    ->  missed(Rule, Start, Reason)
    ;   true
    ).

winner(match(Rule, _, _, _, _), Rule).

reason(Rule, Pattern, Scope, Winner, Reason) :-
    (   \+ matches(Rule, Scope, _)
    ->  nearest(Pattern, Scope, Reason)
    ;   grammar(lacks_table(Rule, Table))
    ->  Reason = [table, Table]
    ;   barred(Rule)
    ->  Reason = [barred]
    ;   winner(Winner, Other),
        Reason = [loses, Other]
    ).

% The longest beginning of the pattern that matches, and why the next element does not.
nearest(Pattern, Scope, [fails, Number, Field, Report]) :-
    Scope = scope(Start, Last, _, Header),
    length(Pattern, Length),
    between(1, Length, Dropped),
    Kept is Length - Dropped,
    length(Beginning, Kept),
    append(Beginning, Rest, Pattern),
    \+ last(Beginning, stretch(_, _)),
    match_pattern(Beginning, 0, Scope, _, Stretches),
    !,
    pairs_values(Stretches, Extras),
    sum_list([Start, Kept|Extras], From),
    Place = place(Start, Stretches, 0, 0),
    (   Rest = [stretch(Repeated, _), Element|_]
    ->  Number is Kept + 2 + Header,
        (   between(From, Last, Position),
            element_fails(Repeated, Position, Place, _)
        ->  true
        ;   Position = Last
        )
    ;   Rest = [Element|_],
        Number is Kept + 1 + Header,
        Position = From
    ),
    (   Position =< Last,
        element_fails(Element, Position, Place, Field)
    ->  swork_at(Position, Swork),
        swork_report(Swork, Report)
    ;   Field = end,
        Report = []
    ).

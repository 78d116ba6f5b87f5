:- module(logos_res_searches,
          [ search_holds/3              % +State, +First, +Search
          ]).
:- encoding(utf8).
:- use_module('../../fields').
:- use_module('../names').
:- use_module('../watch').
:- use_module(ahead).
:- use_module(cells).
:- use_module(elements).
:- use_module(state).
:- use_module(switches).

/** <module> The tagsets that search to the right, past skip patterns and up to a quit pattern

Skip, quit and goal patterns are the rules of classes 11, 10 and 7. Their first element is a label, so their pointers
count from the second.
*/

%!  search_holds(+State, +First, +Search) is semidet.
%
%   Search is search(Offset, Set, Goal, Expected), and Goal is verb(Kind) or pattern(Number). A goal pattern that was
%   expected runs its switches.

search_holds(State, First, search(Offset, Set, Goal, Expected)) :-
    From is First + Offset + 1,
    (   Expected == true
    ->  search(State, From, Set, Goal, Found),
        run_goal(Found, State)
    ;   \+ search(State, From, Set, Goal, _)
    ).

search(State, From, Set, Goal, Found) :-
    outside_brackets(State, From, Position, Word),
    (   boundary(skip, State, Position, Set, Goal, Last)
    ->  Next is max(Last, Position + 1),        % The last word of a longer pattern is looked at again.
        search(State, Next, Set, Goal, Found)
    ;   boundary(quit, State, Position, Set, Goal, _)
    ->  fail
    ;   reached(Goal, State, Position, Word, Found)
    ->  true
    ;   Next is Position + 1,
        search(State, Next, Set, Goal, Found)
    ).

boundary(Role, State, Position, Set, Goal, Last) :-
    (   Goal = verb(_) -> Type-Basic = 63-(-1) ; Type-Basic = 65-0 ),
    findall(End,
            once(( pattern(State, Role, Type, Own, Rule),
                   memberchk(Own, [Basic, Set]),
                   pattern_matches(State, Rule, Position, match(_, _, End, _), _)
                 )),
            [Last]).

pattern(State, Role, Type, Set, Rule) :-
    grammar(State, Grammar),
    stage(State, Stage),
    Grammar:res_pattern(Stage, Role, Type, Set, Rule),
    enabled(Rule).

pattern_matches(State, Rule, Position, match(Rule, Position, Last, Kept), Actions) :-
    grammar(State, Grammar),
    Grammar:res_rule(Rule, [_|Elements], _, _, Actions),
    match_elements(Elements, State, Position, Position, _, Last),
    kept_readings(Elements, State, Last, Kept).

reached(pattern(Number), State, Position, _, goal(Match, Actions)) :-
    pattern(State, goal, Number, _, Rule),
    pattern_matches(State, Rule, Position, Match, Actions).
reached(verb(Kind), State, _, Word, verb) :-
    verb_reading(possible, Word, Reading),
    field(res_reading:form, Reading, Form),
    grammar(State, Grammar),
    verb_form(Kind, State, Test),
    fits_form(Test, Grammar, wc#verb, Form).

verb_form(any, _, any).
verb_form(singular, _, 53).
verb_form(plural, _, 57).
verb_form(agreeing, State, Test) :-
    cell(State, by_path(res_cell#subject), Subject),
    grammar(State, Grammar),
    member(Noun-Test, [44-53, 66-57]),
    (   Subject =:= 10 -> true ; fits_form(Noun, Grammar, wc#noun, Subject) ).

run_goal(verb, _).
run_goal(goal(Match, Actions), State) :-
    report_firing(State, Match),
    run_actions(Actions, State, Match),
    Match = match(_, First, Last, _),
    numlist(First, Last, Positions),
    maplist(decide(State, Match, Actions), Positions).

% A goal pattern rejects readings only where it settles a word.
decide(State, match(_, First, Last, Kept), Actions, Position) :-
    Offset is Position - First,
    (   ( memberchk(settle_all, Actions) ; memberchk(settle(Offset), Actions) )
    ->  word_at(State, Position, Word),
        chosen_reading(Word, Reading),
        field(res_reading:index, Reading, Index),
        (   Position =:= Last, Kept = kept(_, Others) -> true ; Others = [] ),
        close_others(Word, [Index|Others])
    ;   true
    ).

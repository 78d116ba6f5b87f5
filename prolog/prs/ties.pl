:- module(prs_ties,
          [ keep_best/2                 % +Facts0, -Facts
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/2, maplist/3]).
:- use_module(library(lists), [max_member/2, member/2, nth1/3]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_keys/2, pairs_values/2]).
:- use_module('../replies').
:- use_module(choices).
:- use_module(contexts).
:- use_module(nogoods).
:- use_module(ranking, [warn_of_idle_weights/1, weight_value/2]).

/** <module> Keeping the alternatives of all the readings that tie for best

Weights that share no choice are dealt with apart. For each group, one sweep down the order of its variables
finds the context of its best readings. A state of the sweep is what is left of the weights that it has
begun to test, so a chain of neighbouring words has few states however long it is.
*/

most_states(200000).

%!  keep_best(+Facts0:pairs, -Facts:pairs) is det.
%
%   Remove each alternative that no best reading has, and the weights. Call settle/2 before and after.
%   A weight that is not a number throws bad_weight(Fact).

keep_best(Facts0, Facts) :-
    weights(Facts0, Facts, Weights0),
    warn_of_idle_weights(Facts),
    summed(Weights0, Weights),
    (   Weights == []
    ->  true
    ;   choices(Choices),
        groups(Weights, Choices, Groups),
        maplist(exclude_in_group, Groups)
    ).

weights([], [], []).
weights([Fact-Context|Pairs], Facts0, Weights0) :-
    (   Fact = weight(_, _)
    ->  weight_value(Fact, Value),
        Weights0 = [Context-Value|Weights],
        weights(Pairs, Facts0, Weights)
    ;   Facts0 = [Fact-Context|Facts],
        weights(Pairs, Facts, Weights0)
    ).

% Each context once, without the weights that make no difference.
summed(Pairs, Summed) :-
    keysort(Pairs, Sorted),
    sums(Sorted, Summed).

sums([], []).
sums([Context-Weight|Pairs0], Summed) :-
    (   Pairs0 = [Context-More|Pairs]
    ->  Sum is Weight + More,
        sums([Context-Sum|Pairs], Summed)
    ;   ( ( Context < 2 ; Weight =:= 0 ) -> Summed = Rest ; Summed = [Context-Weight|Rest] ),
        sums(Pairs0, Rest)
    ).

% A group lists weights and choices. What shares a variable gets the same tag, and a choice also shares those
% of its parent.
groups(Weights, Choices, Groups) :-
    foldl(weight_ties, Weights, Tagged, Ties, ChoiceTies),
    foldl(choice_ties, Choices, TaggedChoices, ChoiceTies, []),
    keysort(Ties, Sorted),
    same_tags(Sorted),
    numbervars(Tagged, 0, _),
    weighed(TaggedChoices, Tagged, All),
    keysort(All, ByTag),
    group_pairs_by_key(ByTag, Keyed),
    pairs_values(Keyed, Groups).

weight_ties(Context-Weight, Tag-(Context-Weight), Ties0, Ties) :-
    support([Context], Levels),
    foldl(tie(Tag), Levels, Ties0, Ties).

choice_ties(Choice, Tag-Choice, [Level-Tag|Ties0], Ties) :-
    Choice = choice(Level, Parent, _, _, _),
    ( Parent == 1 -> Ties0 = Ties ; support([Parent], Levels), foldl(tie(Tag), Levels, Ties0, Ties) ).

tie(Tag, Level, [Level-Tag|Ties], Ties).

same_tags([]).
same_tags([Level-Tag|Ties]) :-
    ( Ties = [Level-Other|_] -> Tag = Other ; true ),
    same_tags(Ties).

weighed([], All, All).
weighed([Tag-Choice|Tagged], All0, All) :-
    ( var(Tag) -> weighed(Tagged, All0, All) ; weighed(Tagged, [Tag-Choice|All0], All) ).

exclude_in_group(Group) :-
    findall(Level-Choice, ( member(Choice, Group), Choice = choice(Level, _, _, _, _) ), Keyed),
    keysort(Keyed, Ordered),
    maplist(step(Group), Ordered, Steps),
    setup_call_cleanup(trie_new(Memo), sweep(Steps, [], Memo, _-Best), trie_destroy(Memo)),
    forall(( member(_-choice(_, _, _, _, Alternatives), Keyed),
             member(Alternative, Alternatives),
             and(Alternative, Best, 0)
           ),
           exclude_readings(Alternative)).

% A step has a variable, and the weights whose contexts start with it.
step(Group, Level-choice(_, _, _, Literals, _), step(Level, Literals, Starting)) :-
    findall(Context-Weight, ( member(Context-Weight, Group), runs(Context, Level, _) ), Starting).

% Score is the most that the weights Open and those of Steps can add, and Best is where they add that.
sweep([], _, _, 0-1).
sweep([step(Level, Literals, Starting)|Steps], Open, Memo, Outcome) :-
    (   trie_lookup(Memo, Level-Open, Known)
    ->  Outcome = Known
    ;   findall(Score-Where,
                ( nth1(Value, Literals, Literal),
                  tested(Open, Level, Value, 0, Gain0, Left, Left1),
                  tested(Starting, Level, Value, Gain0, Gain, Left1, []),
                  summed(Left, Next),
                  sweep(Steps, Next, Memo, Later-Rest),
                  Score is Gain + Later,
                  Where = Literal-Rest
                ),
                Ways),
        pairs_keys(Ways, Scores),
        max_member(Most, Scores),
        findall(Part, ( member(Most-(Literal-Rest), Ways), and(Literal, Rest, Part) ), Parts),
        or_all(Parts, Best),
        Outcome = Most-Best,
        remember(Memo, Level-Open, Outcome)
    ).

tested([], _, _, Gain, Gain, Left, Left).
tested([Context-Weight|Weights], Level, Value, Gain0, Gain, Left0, Left) :-
    given(Context, Level, Value, Rest),
    ( Rest == 1 -> Gain1 is Gain0 + Weight, Left0 = Left1 ; Gain1 = Gain0, Left0 = [Rest-Weight|Left1] ),
    tested(Weights, Level, Value, Gain1, Gain, Left1, Left).

remember(Memo, State, Outcome) :-
    trie_insert(Memo, State, Outcome),
    trie_property(Memo, value_count(Count)),
    most_states(Most),
    (   Count > Most
    ->  raise(limit, nowhere, "the weights tie too many distant choices together to find the best readings", [])
    ;   true
    ).

:- module(sentrans_why,
          [ watched_passes/5,           % +Asked, +Sentence, +Items0, +Run, -Items
            reached/3,                  % +Unit, +Items, +Hits
            missed/5                    % +Unit, +Items0, +Hits0, -Items, -Hits
          ]).
:- encoding(utf8).
:- autoload(library(apply), [foldl/4]).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- use_module('../fields').
:- use_module('../replies').
:- use_module(actions, [run_record/1]).
:- use_module(items).
:- use_module(matching).

/** <module> Why a rule did not apply

The passes run here without their short cuts, so that every rule is tried at every item. Each attempt of a
rule that was asked about gets a rank, which is higher the nearer the rule came to applying. An attempt that
outranks the earlier ones in its sentence is reported as a record:

    finding Rule Rank Sentence Outcome Detail Words Obstacle Others

The outcome is about the first unit or environment that is not met, and Others has unit(Index, Obstacle) or
environment(Index) for each of the rest. The fewer there are in all, the higher the rank.
*/

% A rule that was asked about, the number of the sentence, and the highest rank that the rule has reached in it.
:- fields(watch(rule, sentence, best)).

%!  watched_passes(+Asked:list, +Sentence:integer, +Items0, +Run, -Items) is det.
%
%   Apply all rules, and report on those in Asked.

watched_passes(Asked, Sentence, Items0, Run, Items) :-
    field(run:module, Run, Module),
    findall(watch(Rule, Sentence, -1), member(Rule, Asked), Watches),
    findall(Group, Module:group(Group), Groups),
    foldl(pass(Watches, Run), Groups, Items0, Items).

pass(Watches, Run, Group, Items0, Items) :-
    scan(Items0, [], Group, Watches, Run, Back),
    onto(Back, [], Items).

scan([], Left, _, _, _, Left).
scan([Item|Right], Left, Group, Watches, Run, Back) :-
    rules(Group, [Item|Right], Left, Watches, Run, Left1, Right1),
    scan(Right1, Left1, Group, Watches, Run, Back).

rules([], [Item|Right], Left, _, _, [Item|Left], Right).
rules([Rule|Rules], Items, Left, Watches, Run, Left1, Right1) :-
    fields(run, Run, [module=Module, disabled=Disabled]),
    Quiet = run(Module, Disabled, off, false),
    forall(watch(Watches, Rule, Watch), examine(Watch, Items, Left, Quiet)),
    (   \+ \+ Module:attempt(Rule, Items, Left, Quiet, _, _)
    ->  findall(Later-Words, chance(Watches, Rule, Items, Left, Quiet, Later, Words), Chances),
        findall(Rival-Words, rival(Watches, Rules, Items, Left, Quiet, Rival, Words), Rivals),
        once(Module:attempt(Rule, Items, Left, Run, Left2, Right2)),
        (   Left2 == same
        ->  note_spoiled(Chances, Watches, Rule, Items, Left, Quiet),
            rules(Rules, Items, Left, Watches, Run, Left1, Right1)
        ;   note_spoiled(Chances, Watches, Rule, Right2, Left2, Quiet),
            forall(( member(Rival-Words, Rivals), watch(Watches, Rival, Its) ),
                   note(Its, 4000000, outranked, Rule, Words, '')),
            Left1 = Left2,
            Right1 = Right2
        )
    ;   rules(Rules, Items, Left, Watches, Run, Left1, Right1)
    ).

watch(Watches, Rule, Watch) :-
    member(Watch, Watches),
    field(watch:rule, Watch, Rule).

% A later rule would apply somewhere in the sentence as it is now.
chance(Watches, Rule, Items, Left, Quiet, Later, Words) :-
    watch(Watches, Later, _),
    Later > Rule,
    applies_somewhere(Later, Items, Left, Quiet, Words).

rival(Watches, Rules, Items, Left, Quiet, Rival, Words) :-
    watch(Watches, Rival, _),
    memberchk(Rival, Rules),
    applies(Rival, Items, Left, Quiet, Words).

note_spoiled(Chances, Watches, Rule, Items, Left, Quiet) :-
    forall(( member(Later-Words, Chances),
             \+ applies_somewhere(Later, Items, Left, Quiet, _),
             watch(Watches, Later, Watch)
           ),
           note(Watch, 3000000, spoiled, Rule, Words, '')).

applies_somewhere(Rule, Items, Left, Quiet, Words) :-
    onto(Left, Items, Sentence),
    append(Before, After, Sentence),
    onto(Before, [], Back),
    applies(Rule, After, Back, Quiet, Words),
    !.

applies(Rule, Items, Left, Quiet, Words) :-
    field(run:module, Quiet, Module),
    \+ \+ Module:attempt(Rule, Items, Left, Quiet, _, _),
    b_setval(sentrans_watch, none),
    once(Module:probe(Rule, Items, Left, _-Hits)),
    words(Hits, Words).

examine(Watch, Items, Left, Quiet) :-
    fields(watch, Watch, [rule=Rule]),
    field(run:module, Quiet, Module),
    b_setval(sentrans_watch, Watch),
    (   once(Module:probe(Rule, Items, Left, Right-Hits)),
        Hits = h(_, Last, _, _)
    ->  words(Hits, Words),
        (   unmet_environments(Module, Rule, Items, Left, Last, Right, [environment(Index)|Others])
        ->  (   Module:condition(Rule, Index, lenient, Items, Left, Last, Right)
            ->  Outcome = divided, Bonus is 1001 + 2 * Index
            ;   Outcome = environment, Bonus is 1000 + 2 * Index
            ),
            rank([Index|Others], Bonus, Rank),
            surroundings(Left, Right, Text),
            note(Watch, Rank, Outcome, Index, Words, Text, Others)
        ;   \+ \+ Module:attempt(Rule, Items, Left, Quiet, _, _)
        ->  note(Watch, 5000000, applied, 0, Words, '')
        ;   hit_items(Hits, [], Matched),
            (   memberchk(i(_, _, [_, _|_], _, _, _), Matched)
            ->  Rank = 2000000
            ;   Rank = 999999       % An ambiguous word that failed its environment says more.
            ),
            note(Watch, Rank, idle, 0, Words, '')
        )
    ;   call_with_inference_limit(forall(near_miss(Watch, Module, Items, Left), true), 100_000, _)
    ).

unmet_environments(Module, Rule, Items, Left, Last, Right, Unmet) :-
    findall(environment(Index),
            (   clause(Module:condition(Rule, Index, needed, _, _, _, _), _),
                \+ Module:condition(Rule, Index, needed, Items, Left, Last, Right)
            ),
            Unmet).

% Bonus decides among equals. It is 1000 or more if all the units match.
rank(Unmet, Bonus, Rank) :-
    length(Unmet, Count),
    Rank is 1001000 - 2000 * Count + Bonus.

% Notes a match that passes over some units, provided that a word meets another.
near_miss(Watch, Module, Items, Left) :-
    field(watch:rule, Watch, Rule),
    b_setval(sentrans_watch, lenient(Watch, [])),
    Module:probe(Rule, Items, Left, Right-Hits),
    b_getval(sentrans_watch, lenient(_, Misses)),
    meets_a_unit(Hits),
    reverse(Misses, [miss(Unit, Items0, Before)|Later]),
    findall(unit(Index, Text), ( member(miss(Index, Rest, _), Later), obstacle(Rest, Text) ), Units),
    Hits = h(_, Last, _, _),
    unmet_environments(Module, Rule, Items, Left, Last, Right, Environments),
    append(Units, Environments, Others),
    rank([Unit|Others], Unit, Rank),
    obstacle(Items0, Obstacle),
    (   Before = left(_)
    ->  Outcome = unopened, words(Hits, Words)
    ;   Outcome = stopped, words(Before, Words)
    ),
    note(Watch, Rank, Outcome, Unit, Words, Obstacle, Others).

meets_a_unit(h(_, _, Kept, Hits)) :-
    ( Kept == any -> meets_a_unit(Hits) ; true ).

%!  missed(+Unit:integer, +Items0, +Hits0, -Items, -Hits) is semidet.
%
%   A lenient match passes over the item that Unit does not match, as long as it can still be the nearest.

missed(Unit, Items0, Hits0, Items, Hits) :-
    b_getval(sentrans_watch, lenient(Watch, Earlier)),
    Misses = [miss(Unit, Items0, Hits0)|Earlier],
    rank(Misses, 999, Most),
    field(watch:best, Watch, Best),
    Most > Best,
    b_setval(sentrans_watch, lenient(Watch, Misses)),
    (   Items0 = [Item|Items]
    ->  Hits = h(missed, Item, any, Hits0)
    ;   Items-Hits = Items0-Hits0
    ).

%!  reached(+Unit:integer, +Items, +Hits) is det.
%
%   A probed match is about to try a unit, counted from 0, on Items.

reached(Unit, Items, Hits) :-
    b_getval(sentrans_watch, Watch),
    (   fields(watch, Watch, [best=Best]),
        Unit > Best
    ->  words(Hits, Words),
        obstacle(Items, Obstacle),
        note(Watch, Unit, stopped, Unit, Words, Obstacle)
    ;   true
    ).

obstacle(Items, Text) :-
    nearest(1, Items, Next),
    shown(Next, Text).

note(Watch, Rank, Outcome, Detail, Words, Obstacle) :-
    note(Watch, Rank, Outcome, Detail, Words, Obstacle, []).

note(Watch, Rank, Outcome, Detail, Words, Obstacle, Others) :-
    Watch = watch(Rule, Sentence, Best),
    (   Rank > Best
    ->  nb_set_field(watch:best, Watch, Rank),
        record(finding, [Rule, Rank, Sentence, Outcome, Detail, Words, Obstacle, Others])
    ;   true
    ).

words(Hits, Words) :-
    hit_items(Hits, [], Items),
    shown(Items, Words).

surroundings(Left, Right, Text) :-
    nearest(3, Left, Back),
    onto(Back, [], Before),
    nearest(3, Right, After),
    shown(Before, Opening),
    shown(After, Closing),
    atomic_list_concat([Opening, '_', Closing], ' ', Text).

nearest(Count, Items, Nearest) :-
    length(Some, Count),
    (   append(Some, _, Items)
    ->  Nearest = Some
    ;   Nearest = Items
    ).

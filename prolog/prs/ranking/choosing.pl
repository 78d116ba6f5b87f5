:- module(prs_ranking_choosing,
          [ chain_stages/4,             % +Chain, +Request, +Input, -Stages
            write_choice/2,             % +Request, +Stages
            chosen_structure/3          % +Request, +Stages, -Structure
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/4, include/3, maplist/2, maplist/3, partition/4]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [append/3, last/2, max_list/2, member/2,
                               nth0/3, nth0/4, nth1/3, reverse/2, same_length/2]).
:- use_module(library(ordsets), [ord_subset/2]).
:- use_module(library(pairs), [pairs_keys/2, pairs_keys_values/3, pairs_values/2]).
:- use_module('../../fields').
:- use_module('../../replies').
:- use_module('../chain').
:- use_module('../choices').
:- use_module('../contexts').
:- use_module('../fstructure').
:- use_module('../journal').
:- use_module('../nogoods').
:- use_module('../notes', [without_selections/2]).
:- use_module('../ranking').
:- use_module('../writer', [in_order/2]).
:- use_module(relations).

/** <module> Choosing among the readings of every stage of a chain

Stage 0 is the input, and stage N is what the Nth rule set leaves. The rules run on all readings, and picks apply
afterwards, so a node has the same number whatever is picked.

The request's `choosing` is choosing(Picks, Side, Number). A pick is Stage-has(Claim) or Stage-lacks(Claim), where
a claim is fact(Fact) or one of relations.pl. Side is the stage that is being chosen from. Unless Number is 0, the
reading of that rank among those left in Side is picked too.

A pick narrows its own stage and the later ones. It also narrows an earlier stage to the readings that lead to it,
unless rules in between removed readings of that stage: its choices are then no longer those of the pick.
*/

% A stage has:
%
%   - place: its number;
%   - structure: Facts-Carried, as it would be written;
%   - facts: what the rules see of it, in order;
%   - claims: (Stage-Claim)-Context for this stage and the earlier ones, if they are picked from;
%   - space: the timeline of its choice space, or `none` if it has no reading.
:- fields(stage(place, structure, facts, claims, space)).

%!  write_choice(+Request:dict, +Stages:list) is det.
%
%   Counts are in hexadecimal, and things in the same readings have the same group. The records are:
%
%     - `left` with the number of readings that the picks leave in Side;
%     - `discriminant` with a claim that only some of those have, its group and count, whether the numbered
%       reading has it, and its probability if there are weights;
%     - `reading` with the score and the probability of the numbered reading, if there are weights;
%     - `stage` with its number, its count, and whether every pick narrows it;
%     - `fact` with a fact of the last `stage`, its group and its count;
%     - `words` with a stage's number and all its words, picked or not.

write_choice(Request, Stages) :-
    get_dict(choosing, Request, choosing(Picks0, Side, Number)),
    nth0(Side, Stages, Stage, Others),
    field(stage:claims, Stage, All),
    findall(Claim-Context, member((Side-Claim)-Context, All), Claims0),
    ( Number == 0 -> Beside = Others ; Beside = [] ),
    left(Stages, Picks0, [Stage|Beside], Claims0, Claims, Left),
    tally(Left, Claims, Tally),
    Tally = Total-_,
    format("left\t~16r~n", [Total]),
    weighed(Left, Claims, Weights, Probabilities),
    numbered(Number, Left, Weights, Reading),
    write_discriminants(Claims, Tally, Probabilities, Reading),
    ( Reading = reading(Score, Likely, _), Weights \== [] -> record(reading, [Score, Likely]) ; true ),
    with_reading(Reading, Left, Picks0, Picks),
    ( Number == 0 -> write_left(Left, Tally), Left = left(_, Written) ; Written = [] ),
    forall(( nth0(Place, Stages, Other), \+ memberchk(view(Place, _)-_, Written) ),
           ( left(Stages, Picks, [Other], [], _, Own), tally(Own, [], OwnTally), write_left(Own, OwnTally) )),
    maplist(write_words, Stages).

%!  chosen_structure(+Request:dict, +Stages:list, -Structure) is det.
%
%   What is chosen of the stage Side, in a choice space that has only those readings.

chosen_structure(Request, Stages, Facts-Carried) :-
    get_dict(choosing, Request, choosing(Picks0, Side, Number)),
    nth0(Side, Stages, Stage),
    (   Number == 0
    ->  Picks = Picks0
    ;   left(Stages, Picks0, [Stage], [], _, Left),
        weighed(Left, [], Weights, _),
        numbered(Number, Left, Weights, Reading),
        with_reading(Reading, Left, Picks0, Picks)
    ),
    field(stage:structure, Stage, Facts0-carried(S, P, Hidden, Tree, Marked)),
    without_selections(Marked, Notes),
    ( Notes == Marked -> true ; warn("the input's select marks are left out, or they would hide readings", []) ),
    condition(Stages, Picks, Stage, [Facts0, Hidden, Tree], Condition, _),
    keep(Condition),
    settle_carried(Facts0, carried(S, P, Hidden, Tree, Notes), Facts, Carried).

%!  chain_stages(+Chain:list, +Request:dict, +Input, -Stages:list) is det.
%
%   Run the chain on Input, which is Facts-Carried, and keep each stage.

chain_stages(Chain, Request, Read-Carried, [Stage|Stages]) :-
    Chain = [_-First|_],
    needed_links(Request, Chain, Links),
    start_chain(Request, Read, Facts),
    shown_facts(First, Facts, Carried, Shown, _),
    stage(Request, 0, Read-Carried, Shown, [], Stage),
    later_stages(Links, Request, Facts-Carried, Stage, Stages).

% An export needs no rules after the last stage that it bears on.
needed_links(Request, Chain, Links) :-
    (   _{exports: true, choosing: choosing(Picks, Side, _)} :< Request
    ->  pairs_keys(Picks, Places),
        max_list([Side|Places], Count),
        length(Links, Count),
        append(Links, _, Chain)
    ;   Links = Chain
    ).

% The earlier claims' contexts go through the rules as notes, so that they follow the choice space.
later_stages([], _, _, _, []).
later_stages([Link|Chain], Request, Facts0-carried(S0, P0, H0, T0, Notes0), Before, [Stage|Stages]) :-
    fields(stage, Before, [place=Index, claims=Claims0]),
    contexts([Claims0], Contexts),
    findall(was(Context)-Context, member(Context, Contexts), Noted, Notes0),
    run_link(Link, Index, Request, Facts0-carried(S0, P0, H0, T0, Noted), Shown-carried(S, P, H, T, All), _, []),
    partition(is_followed, All, Followed, Notes),
    list_to_assoc(Followed, Now),
    findall(Claim-New, ( member(Claim-Old, Claims0), get_assoc(was(Old), Now, New) ), Claims),
    Link = _-Options,
    conceal_carried(Options, Shown, carried(S, P, H, T, Notes), Facts, Carried),
    Place is Index + 1,
    stage(Request, Place, Facts-Carried, Shown, Claims, Stage),
    later_stages(Chain, Request, Facts-Carried, Stage, Stages).

is_followed(was(_)-_).

stage(Request, Place, Structure, Shown, Earlier, stage(Place, Structure, Facts, Claims, Space)) :-
    ( no_readings -> Space = none ; timeline(Space) ),
    in_order(Shown, Facts),
    get_dict(choosing, Request, choosing(Picks, Side, _)),
    (   ( Place == Side ; memberchk(Place-_, Picks) )
    ->  relations(Facts, Relations),
        findall((Place-Claim)-Context,
                ( member(Claim-Context, Relations) ; member(Fact-Context, Facts), Claim = fact(Fact) ),
                Claims, Earlier)
    ;   Claims = Earlier
    ).

contexts(Lists, Contexts) :-
    findall(Context, ( member(Pairs, Lists), member(_-Context, Pairs) ), Uses),
    sort(Uses, Contexts).

% Goes back to the choice space of Stage, and finds the readings that the picks keep. Lists are what will be written.
% Kept is put in terms of the choices that they need, or it would tie in others that multiply the count.
condition(Stages, Picks, Stage, Lists, Needed-Kept, IsComplete) :-
    fields(stage, Stage, [place=Place, space=Space]),
    clear_timeline,
    clear_nogoods,
    ( Space == none -> Alive = 0 ; Alive = 1, maplist(note, Space) ),
    contexts(Lists, Contexts),
    needed_choices(Contexts, Needed),
    reverse(Stages, Backwards),
    once(( member(Last, Backwards), reaches(Last, Picks, Place, Needed) )),
    fields(stage, Last, [place=Reach, claims=Claims]),
    partition(up_to(Reach), Picks, Reached, Beyond),
    ( Beyond == [] -> IsComplete = true ; IsComplete = false ),
    maplist(picked(Claims), Reached, Conditions),
    and_all([Alive|Conditions], Condition),
    projected(Needed, Condition, Kept).

keep(_-Kept) :-
    minus(1, Kept, Removed),
    exclude_readings(Removed).

reaches(Last, Picks, Place, Needed) :-
    fields(stage, Last, [place=Own, space=Space]),
    (   Own == Place
    ->  true
    ;   memberchk(Own-_, Picks),
        Space \== none,
        sort(Needed, Wanted),
        sort(Space, Entries),
        ord_subset(Wanted, Entries)
    ).

up_to(Reach, Place-_) :-
    Place =< Reach.

picked(Claims, Place-has(Claim), Context) :-
    ( memberchk((Place-Claim)-Own, Claims) -> Context = Own ; Context = 0 ).
picked(Claims, Place-lacks(Claim), Context) :-
    picked(Claims, Place-has(Claim), Own),
    minus(1, Own, Context).
picked(Claims, Place-exactly(Held), Context) :-
    findall(Fact-true, member(Fact, Held), Pairs),
    list_to_assoc(Pairs, Table),
    findall(Fact-Own, member((Place-fact(Fact))-Own, Claims), Facts),
    partition(is_held(Table), Facts, In, Out),
    (   same_length(In, Held)
    ->  contexts([In], Each),
        and_all(Each, All),
        contexts([Out], Others),
        foldl(without, Others, All, Context)
    ;   Context = 0
    ).

is_held(Table, Fact-_) :-
    get_assoc(Fact, Table, _).

without(Removed, Context0, Context) :-
    minus(Context0, Removed, Context).

% The readings of Choices that Context allows for some values of the other variables.
projected(Choices, Context, Projected) :-
    setup_call_cleanup(trie_new(Memo),
                       ( forall(member(choice(Level, _, _, _, _), Choices), trie_insert(Memo, kept(Level), true)),
                         project(Memo, Context, Projected)
                       ),
                       trie_destroy(Memo)).

project(Memo, Context, Projected) :-
    (   trie_lookup(Memo, Context, Known)
    ->  Projected = Known
    ;   runs(Context, Level, Runs)
    ->  last(Runs, Width-_),
        findall(Part,
                ( run(Runs, From, To, Branch),
                  project(Memo, Branch, Rest),
                  (   trie_lookup(Memo, kept(Level), _)
                  ->  interval(Level, Width, From, To, Values),
                      and(Values, Rest, Part)
                  ;   Part = Rest
                  )
                ),
                Parts),
        or_all(Parts, Projected),
        trie_insert(Memo, Context, Projected)
    ;   Projected = Context
    ).

% What the picks leave of a stage and its claims. Views are view(Place, IsComplete)-Facts: the stage's own, and then
% those of the Others that have the very same readings. To narrow and count those at once saves most of their cost.
left(Stages, Picks, [Stage|Others], Claims0, Claims, left(Choices, [Own|Twins])) :-
    maplist(view(Stages, Picks), Others, Candidates),
    view(Stages, Picks, Stage, Condition-First),
    findall(View, member(Condition-View, Candidates), Alike),
    keep(Condition),
    pairs_keys_values([First|Alike], Views, Lists0),
    settle([Claims0|Lists0], [Claims|Lists]),
    pairs_keys_values([Own|Settled], Views, Lists),
    view_choices(Choices, Own),
    include(view_choices(Choices), Settled, Twins).

view(Stages, Picks, Stage, Condition-(view(Place, IsComplete)-Facts)) :-
    fields(stage, Stage, [place=Place, facts=Facts]),
    condition(Stages, Picks, Stage, [Facts], Condition, IsComplete).

view_choices(Choices, _-Facts) :-
    contexts([Facts], Contexts),
    needed_choices(Contexts, Needed),
    Choices = Needed.

% The number of readings, and that of each context that only some of them have.
tally(left(Choices, Views), Claims, Total-Counts) :-
    ( no_readings -> Total = 0 ; count_readings(Choices, Total) ),
    pairs_values(Views, Lists),
    contexts([Claims|Lists], Contexts),
    pairs_keys_values(Pairs, Contexts, Contexts),
    discriminants(Pairs, Choices, Found),
    list_to_assoc(Found, Counts).

% Weights that cannot be used must not keep anyone from choosing.
weighed(left(Choices, [_-Facts|_]), Claims, Weights, Probabilities) :-
    findall(weight(Key, Value)-Context, member(weight(Key, Value)-Context, Facts), Found),
    (   Found \== [],
        catch(probabilities(Found, Choices, Claims, Pairs), Fault, ( unweighed(Fault), fail ))
    ->  Weights = Found,
        list_to_assoc(Pairs, Probabilities)
    ;   Weights = [],
        list_to_assoc([], Probabilities)
    ).

unweighed(Fault) :-
    (   Fault = bad_weight(Fact)
    ->  warn("the weights are not used: ~W has no finite number", [Fact, [max_depth(8)]])
    ;   Fault = xfer(limit, Message, _)
    ->  warn("the weights are not used: ~w", [Message])
    ;   throw(Fault)
    ).

numbered(0, _, _, none) :- !.
numbered(Number, left(Choices, _), Weights, Reading) :-
    (   \+ no_readings,
        best_readings(Weights, Choices, Number, Readings),
        nth1(Number, Readings, Reading)
    ->  true
    ;   raise(input, nowhere, "there is no reading ~d among those that are left", [Number])
    ).

with_reading(none, _, Picks, Picks).
with_reading(reading(_, _, Assignment), Left, Picks, [Place-exactly(Held)|Picks]) :-
    Left = left(_, [view(Place, _)-Facts|_]),
    findall(Fact, ( member(Fact-Context, Facts), holds(Context, Assignment) ), Held).

write_discriminants(Claims, _-Counts, Probabilities, Reading) :-
    forall(( member(Claim-Context, Claims), get_assoc(Context, Counts, Count) ),
           ( ( Reading = reading(_, _, Assignment), holds(Context, Assignment) -> Held = true ; Held = false ),
             ( get_assoc(Claim, Probabilities, Probability) -> true ; Probability = none ),
             format("discriminant\t~k\t~d\t~16r\t~w\t~w~n", [Claim, Context, Count, Held, Probability])
           )).

write_left(left(_, Views), Tally) :-
    maplist(write_view(Tally), Views).

write_view(Total-Counts, view(Place, IsComplete)-Facts) :-
    format("stage\t~d\t~16r\t~w~n", [Place, Total, IsComplete]),
    forall(member(Fact-Context, Facts),
           ( ( get_assoc(Context, Counts, Count) -> true ; Count = Total ),
             format("fact\t~k\t~d\t~16r~n", [Fact, Context, Count])
           )).

write_words(Stage) :-
    fields(stage, Stage, [place=Place, facts=Facts]),
    words(Facts, Words),
    record(words, [Place|Words]).

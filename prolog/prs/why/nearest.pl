:- module(prs_nearest,
          [ near_record/1,
            nearest_match/6,            % +Scene, +Steps, +Bindings, +Effort, -Near, -Proven
            has_only_clues/2,           % +Scene, +Near
            condition_pattern/3,        % +Steps, -Sign, -Fact
            taken_apart/2,              % +Ties, :Lookup
            resolve/1,                  % +Ties
            attempt/2                   % :Goal, -Fault
          ]).
:- encoding(utf8).
:- use_module(library(apply), [convlist/3, exclude/3, foldl/4, include/3, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, member/2, nth1/3, reverse/2]).
:- use_module(library(pairs), [pairs_keys/2]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../../fields').
:- use_module('../../replies').
:- use_module('../contexts').
:- use_module('../matching', [qp/3, qp_if_known/3]).
:- use_module('../nogoods').
:- use_module(hints).
:- use_module(scene).

/** <module> The match of a left side that has the fewest unmet conditions

A near match picks one branch of each disjunction, values for some variables, and readings. There, a pattern
is met by a fact, or it is unmet because no fact fits it. An unmet pattern may take its values from a fact that
another rule withholds. An attachment or a negation that needs a value which an unmet condition would have
given is untested, and counts as neither.

The search is branch and bound. It walks the steps that the compiler planned, where N is the place of a
condition in the written rule:

  - find(N, Mode, Fact, Ties): a pattern of the Mode `fact` or `row`, with the qp/3 goals that take it apart;
  - either(Selector, Branches): sets Selector to the number of a branch;
  - attachment(N, Goals) and absent(N, Steps);
  - guarded(Selector, Number, Step): a step of one branch, put off until the patterns have matched.
*/

:- meta_predicate attempt(0, -), taken_apart(+, 0).

% A near match has:
%
%   - context: its readings;
%   - cost: see charge/4;
%   - met, untested: the places of those conditions;
%   - unmet: N-Lack pairs. A Lack is lacks(Mode, Fact, Ties, Deed), where Deed is `none` or as for withheld/5;
%     blocked(Facts); `failed`; or error(Message);
%   - open: terms whose variables have no value because of an unmet condition.
:- fields(near(context, cost, met, untested, unmet, open)).

% Only matches that cost less than `bound` are wanted. `best` is `none`, or Rank-(Near-Bindings).
:- fields(search(scene, bound, best)).

%!  nearest_match(+Scene, +Steps:list, ?Bindings, +Effort:integer, -Near, -Proven:boolean) is det.
%
%   Near is a `near` record, and the term Bindings gets its values. If Effort inferences were too few, Proven
%   is false and Near is the nearest so far, or `none`.

nearest_match(Scene, Planned, Bindings, Effort, Near, Proven) :-
    maplist(prepared, Planned, Steps),
    Search = search(Scene, inf, none),
    call_with_inference_limit(cheapest(Steps, Bindings, Search), Effort, Outcome),
    (   Outcome == inference_limit_exceeded
    ->  Proven = false
    ;   Proven = true,
        call_with_inference_limit(best_of_ties(Steps, Bindings, Search), Effort, _)
    ),
    (   field(search:best, Search, _-(Near-Bindings))
    ->  true
    ;   Near = none
    ).

% A pattern also lists its variables, which tell later whether it is linked to the match so far.
prepared(find(N, Mode, Fact, Ties), pattern(N, Mode, Fact, Ties, Variables)) :-
    !,
    term_variables(Fact-Ties, Variables).
prepared(either(Selector, Planned), either(Selector, Branches)) :-
    !,
    maplist(maplist(prepared), Planned, Branches).
prepared(Step, Step).

cheapest(Steps, Bindings, Search) :-
    forall(near_match(Steps, Search, Near),
           (   field(near:cost, Near, Cost),
               nb_set_field(search:bound, Search, Cost),
               nb_set_field(search:best, Search, unranked-(Near-Bindings))
           )).

best_of_ties(Steps, Bindings, Search) :-
    fields(search, Search, [scene=Scene, bound=Cost]),
    Bound is Cost + 1,
    nb_set_field(search:bound, Search, Bound),
    setup_call_cleanup(
        trie_new(Clues),
        forall(limit(200, near_match(Steps, Search, Near)),
               (   rank(Scene, Clues, Steps, Near, Rank),
                   field(search:best, Search, Best-_),
                   (   ( Best == unranked ; Rank @< Best )
                   ->  nb_set_field(search:best, Search, Rank-(Near-Bindings))
                   ;   true
                   )
               )),
        trie_destroy(Clues)).

% Of equally cheap matches, the best has something to say about what it lacks. Then it has more than rows of
% tables, which are always there. Then it lacks no link between two things, since any two things can be paired in
% that way. Then it meets more conditions, and earlier ones.
rank(Scene, Clues, Steps, Near, rank(Bare, Afloat, Links, Fewer, Places)) :-
    fields(near, Near, [met=Met, unmet=Unmet]),
    clues(Scene, Clues, Near, Found),
    ( memberchk(none, Found) -> exclude(==(strong), Found, Weak), length(Weak, Bare) ; Bare = 0 ),
    ( forall(member(N, Met), memberchk(pattern(N, row, _, _, _), Steps)) -> Afloat = 1 ; Afloat = 0 ),
    include(is_link(Steps), Unmet, Missing),
    length(Missing, Links),
    length(Met, Count),
    Fewer is -Count,
    msort(Met, Places).

%!  has_only_clues(+Scene, +Near) is semidet.
%
%   There is something to say about each fact that Near lacks. Many a link is also there the other way round,
%   so only then are swapped arguments worth a hint.

has_only_clues(Scene, Near) :-
    setup_call_cleanup(trie_new(Clues), clues(Scene, Clues, Near, Found), trie_destroy(Clues)),
    \+ memberchk(none, Found).

% The trie Clues remembers the verdicts, since many matches lack the same thing.
clues(Scene, Clues, Near, Found) :-
    fields(near, Near, [context=Context, unmet=Unmet]),
    convlist(clue(Scene, Clues, Context), Unmet, Found).

clue(Scene, Clues, Context, _-lacks(Mode, Fact, _, none), Clue) :-
    copy_term(Fact, Wanted, _),
    (   trie_lookup(Clues, lacks(Mode, Wanted, Context), Known)
    ->  Clue = Known
    ;   (   \+ \+ stored(Scene, Mode, Wanted, 1, _)
        ->  Clue = strong
        ;   hint(Scene, Mode, Wanted, Context, hint(Repair, _))
        ->  ( Repair == swapped -> Clue = weak ; Clue = strong )
        ;   Clue = none
        ),
        trie_insert(Clues, lacks(Mode, Wanted, Context), Clue)
    ).

is_link(Steps, N-lacks(fact, _, _, none)) :-
    memberchk(pattern(N, _, _, _, Variables), Steps),
    include(nonvar, Variables, [_, _|_]).

near_match(Steps, Search, near(Context, Cost, Met, Untested, Unmet, Open)) :-
    walk(Steps, Search, near(1, 0, [], [], [], []), near(Found, Cost, Met, Untested, Unmet, Open)),
    fields(search, Search, [scene=Scene, bound=Bound]),
    Cost < Bound,
    foldl(lacking(Scene), Unmet, Found, Context).

% Narrows the context to the readings in which a pattern that was passed over really has no fact.
lacking(Scene, _-Lack, Context0, Context) :-
    (   Lack = lacks(Mode, Fact, Ties, _)
    ->  \+ ( matches(Scene, Mode, Fact, Ties, Context0, Whole), Whole == Context0 ),
        findall(Part, matches(Scene, Mode, Fact, Ties, Context0, Part), Parts),
        outside(Parts, Context0, Context)
    ;   Context = Context0
    ).

outside([], Context, Context) :-
    !.
outside(Parts, Context0, Context) :-
    or_all(Parts, Any),
    minus(Context0, Any, Context),
    alive(Context).

walk([], _, Near, Near).
walk([First|Others], Search, Near0, Near) :-
    fields(search, Search, [scene=Scene, bound=Bound]),
    fields(near, Near0, [context=Context, cost=Cost]),
    Cost < Bound,
    next_step([First|Others], Scene, Context, Step, Rest),
    (   Step = either(Selector, Branches)
    ->  nth1(Selector, Branches, Branch),
        append(Branch, Rest, Steps),
        walk(Steps, Search, Near0, Near)
    ;   step(Step, Search, Near0, Near1),
        walk(Rest, Search, Near1, Near)
    ).

% Patterns that stand together may be taken in any order. One without a fact goes first, so that its cost
% bounds the search early. Next comes one that is linked to the match so far, which has few facts.
next_step(Steps, Scene, Context, Step, Rest) :-
    (   Steps = [_, _|_],
        Step = pattern(_, Mode, Fact, Ties, Variables),
        (   leading(Steps, Step, Rest),
            \+ matches(Scene, Mode, Fact, Ties, Context, _)
        ;   leading(Steps, Step, Rest),
            member(Variable, Variables),
            nonvar(Variable)
        )
    ->  true
    ;   Steps = [Step|Rest]
    ).

leading([First|Steps], Step, Rest) :-
    First = pattern(_, _, _, _, _),
    (   Step = First,
        Rest = Steps
    ;   Rest = [First|Others],
        leading(Steps, Step, Others)
    ).

step(pattern(N, Mode, Fact, Ties, _), Search, Near0, Near) :-
    field(search:scene, Search, Scene),
    field(near:context, Near0, Context0),
    (   (   Mode == fact,
            \+ ground(Fact)
        ->  in_order(Fact-Ties-Context, matches(Scene, Mode, Fact, Ties, Context0, Context))
        ;   matches(Scene, Mode, Fact, Ties, Context0, Context)
        ),
        met(N, Context, Near0, Near)
    ;   affordable(Search, Near0),
        in_order(Fact-Ties-Deed-Context, taken_apart(Ties, withheld(Scene, Fact, Deed, Context0, Context))),
        ( Deed = consumed(Rule), \+ is_cause(Scene, Rule) -> Grade = plain ; Grade = explained ),
        unmet(N-lacks(Mode, Fact, Ties, Deed), Grade, Context, [], Near0, Near)
    ;   unmet(N-lacks(Mode, Fact, Ties, none), vague, Context0, Fact-Ties, Near0, Near)
    ).
step(guarded(Selector, Number, Step), Search, Near0, Near) :-
    (   Selector == Number
    ->  step(Step, Search, Near0, Near)
    ;   Near = Near0
    ).
step(attachment(N, Goals), Search, Near0, Near) :-
    field(search:scene, Search, Scene),
    fields(near, Near0, [context=Context, open=Open]),
    (   mentions(Goals, Open)
    ->  untested(N, Goals, Near0, Near)
    ;   attempt(call_all(Scene, Goals), Fault)
    *-> (   Fault == none
        ->  met(N, Context, Near0, Near)
        ;   faulty(Fault, N, Goals, Near0, Near)
        )
    ;   unmet(N-failed, plain, Context, Goals, Near0, Near)
    ).
step(absent(N, Steps), Search, Near0, Near) :-
    field(search:scene, Search, Scene),
    fields(near, Near0, [context=Context0, open=Open]),
    attempt(blocks(Steps, Scene, Open, Context0, Blocks), Fault),
    (   Fault \== none
    ->  faulty(Fault, N, [], Near0, Near)
    ;   pairs_keys(Blocks, Parts),
        outside(Parts, Context0, Context),
        (   mentions(Steps, Open)
        ->  narrowed(Context, Near0, Near1),
            untested(N, [], Near1, Near)
        ;   met(N, Context, Near0, Near)
        )
    ;   Blocks = [_|_],
        pairs_keys(Blocks, Parts),
        or_all(Parts, Context),
        findall(Fact, ( member(_-Facts, Blocks), member(Fact, Facts) ), All),
        sort(All, Blockers),
        (   member(Fact, Blockers), maker(Scene, Fact, Context, Rule), is_cause(Scene, Rule)
        ->  Grade = explained
        ;   Grade = plain
        ),
        unmet(N-blocked(Blockers), Grade, Context, [], Near0, Near)
    ).

% The order of a trie differs from one process to the next, and the answer must not.
in_order(Template, Goal) :-
    findall(Template, Goal, Found),
    sort(Found, Sorted),
    member(Template, Sorted).

met(N, Context, near(_, Cost, Met, Untested, Unmet, Open), near(Context, Cost, [N|Met], Untested, Unmet, Open)).

narrowed(Context, near(_, Cost, Met, Untested, Unmet, Open), near(Context, Cost, Met, Untested, Unmet, Open)).

untested(N, Unknown, near(Context, Cost, Met, Untested, Unmet, Open),
         near(Context, Cost, Met, [N|Untested], Unmet, [Unknown|Open])).

unmet(Lack, Grade, Context, Unknown, near(_, Cost0, Met, Untested, Unmet, Open),
      near(Context, Cost, Met, Untested, [Lack|Unmet], [Unknown|Open])) :-
    charge(Grade, Charge),
    Cost is Cost0 + Charge.

% The number of unmet conditions decides. Among equals, a match is better the more it explains.
charge(explained, 1_000_000).
charge(plain, 1_000_001).
charge(vague, 1_000_002).

affordable(Search, Near) :-
    field(search:bound, Search, Bound),
    field(near:cost, Near, Cost),
    charge(explained, Least),
    Cost + Least < Bound.

%!  attempt(:Goal, -Fault) is nondet.
%
%   Fault is `none`, error(Message) or `outside_effect`. A near match may hand an attachment values that no
%   whole match would, so its errors are only findings.

attempt(Goal, Fault) :-
    catch(( Goal, Fault = none ), Ball, caught(Ball, Fault)).

caught(Ball, Fault) :-
    (   Ball == outside_effect
    ->  Fault = Ball
    ;   ( Ball = error(_, _) ; Ball = xfer(_, _, _) )
    ->  fault_error(Ball, attachment, xfer(_, Message, _)),
        Fault = error(Message)
    ;   throw(Ball)
    ).

faulty(outside_effect, N, Unknown, Near0, Near) :-
    untested(N, Unknown, Near0, Near).
faulty(error(Message), N, Unknown, Near0, Near) :-
    field(near:context, Near0, Context),
    unmet(N-error(Message), vague, Context, Unknown, Near0, Near).

mentions(Term, Open) :-
    term_variables(Open, Unknown),
    Unknown \== [],
    term_variables(Term, Variables),
    member(Variable, Variables),
    member(Other, Unknown),
    Variable == Other,
    !.

call_all(Scene, Goals) :-
    field(scene:rules, Scene, Rules),
    maplist(call_in(Rules), Goals).

call_in(Module, Goal) :-
    call(Module:Goal).

% Blocks are Context-Facts pairs: the matches of a negation's steps that hold whatever values Open gets.
blocks(Steps, Scene, Open, Context0, Blocks) :-
    findall(Context-Facts, block(Steps, Scene, Open, Context0, Context, Facts), Blocks).

% A few matches that block every reading are enough to show. The rule itself runs attachments for only one.
block(Steps, Scene, Open, Context0, Context, Facts) :-
    Count = count(0),
    phrase(holding(Steps, Scene, Open, Context0, Context), Facts),
    (   Context == Context0,
        arg(1, Count, Before),
        After is Before + 1,
        nb_setarg(1, Count, After),
        ( After >= 5 ; memberchk(attachment(_, _), Steps) )
    ->  !
    ;   true
    ).

holding([], _, _, Context, Context) --> [].
holding([Step|Steps], Scene, Open, Context0, Context) -->
    holds(Step, Scene, Open, Context0, Context1),
    holding(Steps, Scene, Open, Context1, Context).

holds(find(_, Mode, Fact, Ties), Scene, Open, Context0, Context) -->
    { \+ mentions(Fact-Ties, Open),
      matches(Scene, Mode, Fact, Ties, Context0, Context)
    },
    [Fact].
holds(either(Selector, Branches), Scene, Open, Context0, Context) -->
    { nth1(Selector, Branches, Steps) },
    holding(Steps, Scene, Open, Context0, Context).
holds(guarded(Selector, Number, Step), Scene, Open, Context0, Context) -->
    (   { Selector == Number }
    ->  holds(Step, Scene, Open, Context0, Context)
    ;   { Context = Context0 }
    ).
holds(attachment(_, Goals), Scene, Open, Context, Context) -->
    { \+ mentions(Goals, Open),
      call_all(Scene, Goals)
    }.
holds(absent(_, Steps), Scene, Open, Context0, Context) -->
    { \+ mentions(Steps, Open),
      blocks(Steps, Scene, [], Context0, Blocks),
      pairs_keys(Blocks, Parts),
      outside(Parts, Context0, Context)
    }.

matches(Scene, Mode, Fact, [], Context0, Context) :-
    !,
    present(Scene, Mode, Fact, Context0, Context).
matches(Scene, Mode, Fact, Ties, Context0, Context) :-
    taken_apart(Ties, present(Scene, Mode, Fact, Context0, Context)).

%!  taken_apart(+Ties:list, :Lookup) is nondet.
%
%   Look a pattern up, and give values to the variables of its qp/2 terms.

taken_apart(Ties, Lookup) :-
    resolve(Ties),
    call(Lookup),
    reverse(Ties, Outermost),
    maplist(call, Outermost).

%!  resolve(+Ties:list) is semidet.
%
%   Build each term of a pattern whose predicate is known by now.

resolve([]).
resolve([qp(Name, Arguments, Term)|Ties]) :-
    \+ compound(Name),
    qp_if_known(Name, Arguments, Term),
    resolve(Ties).

%!  condition_pattern(+Steps:list, -Sign, -Fact) is nondet.
%
%   Fact is a pattern of Steps. Sign is `wanted`, or `unwanted` under an odd number of negations.

condition_pattern(Steps, Sign, Fact) :-
    member(Step, Steps),
    (   Step = find(_, _, Fact, Ties)
    ->  resolve(Ties),
        Sign = wanted
    ;   Step = either(_, Branches)
    ->  member(Branch, Branches),
        condition_pattern(Branch, Sign, Fact)
    ;   Step = guarded(_, _, Inner)
    ->  condition_pattern([Inner], Sign, Fact)
    ;   Step = absent(_, Inner),
        condition_pattern(Inner, Opposite, Fact),
        ( Opposite == wanted -> Sign = unwanted ; Sign = wanted )
    ).

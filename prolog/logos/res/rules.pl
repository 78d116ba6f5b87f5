:- module(logos_res_rules,
          [ best_match/6,               % +State, +First, +Barred, -Match, -Accepted, -Actions
            rule_matches/6,             % +State, +Rule, +Reading, ?Match, -Accepted, -Actions
            candidate/5                 % +State, +First, +Reading, -Rule, -Rank
          ]).
:- encoding(utf8).
:- use_module('../../fields').
:- use_module('../watch').
:- use_module(elements).
:- use_module(res22).
:- use_module(searches).
:- use_module(state).

/** <module> Choosing the RES1 or RES2 rule that fires at a word

The highest level wins, then the highest specificity, then the earlier reading of the word, then the later rule.
*/

%!  best_match(+State, +First, +Barred:list, -Match, -Accepted, -Actions:list) is semidet.
%
%   Match is as switches.pl describes it. Accepted is accepted(Res22Rule, Rows), or `none` if the rule makes no call.

best_match(State, First, Barred, Match, Accepted, Actions) :-
    word_at(State, First, Word),
    field(res_word:readings, Word, Readings),
    Match = match(_, First, _, _),
    (   Readings = [Reading]
    ->  field(res_reading:open, Reading, open)
    ;   findall(Rank-Earliness,
                ( open_reading(Word, Open),
                  first_match(State, Barred, Open, Rank, Match, _, _),
                  field(res_reading:index, Open, Own),
                  Earliness is -Own
                ),
                Ranks),
        max_member(_-Earliest, Ranks),
        Index is -Earliest,
        nth1(Index, Readings, Reading)
    ),
    first_match(State, Barred, Reading, _, Match, Accepted, Actions).

first_match(State, Barred, Reading, Rank, Match, Accepted, Actions) :-
    Match = match(_, First, _, _),
    candidate(State, First, Reading, Rule, Rank),
    \+ memberchk(Rule, Barred),
    enabled(Rule),
    rule_matches(State, Rule, Reading, Match, Accepted, Actions),
    !.

%!  rule_matches(+State, +Rule, +Reading, ?Match, -Accepted, -Actions:list) is semidet.
%
%   Rule matches from Reading on. The caller binds the First position in Match.

rule_matches(State, Rule, Reading, match(Rule, First, Last, Kept), Accepted, Actions) :-
    grammar(State, Grammar),
    Grammar:res_rule(Rule, Elements, Call, Searches, Actions),
    match_elements(Elements, State, First, First, Reading, Last),
    accepted(Call, State, Rule, First, Accepted),
    !,
    (   Accepted = accepted(Check, Rows),
        \+ keeps_last(State, Check, Rows, Last)
    ->  Kept = none
    ;   kept_readings(Elements, State, Last, Kept)
    ),
    maplist(search_holds(State, First), Searches).

accepted(none, _, _, _, none).
accepted(call(Marks, Sent, Readings), State, Rule, First, accepted(Check, Rows)) :-
    (   sent_rows(call(Marks, Sent, Readings), State, First, Index, Rows)
    ->  accepting_rule(State, Index, Rows, Check)
    ;   warn_despite_failure(Rule, 'its RES22 call points outside the sentence'),
        fail
    ).
accepted(unimplemented(Message), _, Rule, _, _) :-
    warn_despite_failure(Rule, Message),
    fail.

%!  candidate(+State, +First, +Reading, -Rule, -Rank) is nondet.
%
%   The rules that the index lets through, best first: their first type and all their classes can match.

candidate(State, First, Reading, Rule, Rank) :-
    grammar(State, Grammar),
    stage(State, Stage),
    fields(res_reading, Reading, [class=Class, type=Type, superset=Superset,
                                  set=Set, subset=Subset, subchange=Subchange]),
    once(Grammar:res_start(Class, Stage, Group, Depth, Untyped)),
    typed([Type, Superset, Set, Subset, Subchange], Grammar, Group, Untyped, Typed),
    followed(1, Depth, State, Grammar, Group, First, Typed, Mask),
    set_bit(Mask, Bit),
    Grammar:res_ranked(Group, Bit, Rule, Rank).

typed([], _, _, Mask, Mask).
typed([Code|Codes], Grammar, Group, Mask0, Mask) :-
    (   Grammar:res_typed(Group, Code, Own) -> Mask1 is Mask0 \/ Own ; Mask1 = Mask0 ),
    typed(Codes, Grammar, Group, Mask1, Mask).

followed(Offset, Depth, State, Grammar, Group, First, Mask0, Mask) :-
    Mask0 =\= 0,
    Position is First + Offset,
    (   Offset >= Depth
    ->  Mask = Mask0
    ;   word_at(State, Position, Word)
    ->  field(res_word:readings, Word, Readings),
        once(Grammar:res_follows(Group, Offset, end, Ended)),
        accepting(Readings, Grammar, Group, Offset, Ended, Accepting),
        Mask1 is Mask0 /\ Accepting,
        (   Mask1 /\ Ended =:= Mask1
        ->  Mask = Mask1
        ;   Next is Offset + 1,
            followed(Next, Depth, State, Grammar, Group, First, Mask1, Mask)
        )
    ;   once(Grammar:res_follows(Group, Offset, end, Ended)),
        Mask is Mask0 /\ Ended
    ).

accepting([], _, _, _, Mask, Mask).
accepting([Reading|Readings], Grammar, Group, Offset, Mask0, Mask) :-
    fields(res_reading, Reading, [open=Open, class=Class]),
    (   Open == open,
        (   Grammar:res_follows(Group, Offset, Class, Own)
        ;   Grammar:res_follows(Group, Offset, other, Own)
        )
    ->  Mask1 is Mask0 \/ Own
    ;   Mask1 = Mask0
    ),
    accepting(Readings, Grammar, Group, Offset, Mask1, Mask).

set_bit(Mask, Bit) :-
    Mask > 0,
    (   Bit is lsb(Mask)
    ;   Rest is Mask /\ (Mask - 1),
        set_bit(Rest, Bit)
    ).

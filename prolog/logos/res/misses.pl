:- module(logos_res_misses,
          [ explain_misses/3            % +State, +First, +Barred
          ]).
:- encoding(utf8).
:- use_module('../watch').
:- use_module(elements).
:- use_module(res22).
:- use_module(rules).
:- use_module(state).
:- use_module(switches).

/** <module> Why the RES rules that were asked about do not fire at a word
*/

%!  explain_misses(+State, +First, +Barred:list) is det.
%
%   Report why each rule that was asked about does not fire at the word First. Barred has the rules under a loop
%   guard. Call it before the winning rule has changed anything.

explain_misses(State, First, Barred) :-
    stage(State, Stage),
    (   ( asked(Stage, _) ; asked(res22, _) )
    ->  findall(Rule-Check,
                ( best_match(State, First, Barred, match(Rule, _, _, _), Accepted, _),
                  (   Accepted = accepted(Check, _) -> true ; Check = none )
                ),
                Best),
        (   Best = [Winner-WinningCheck] -> true ; Winner-WinningCheck = none-none ),
        findall(Rule-Reason,
                (   asked(Stage, Rule),
                    Rule \== Winner,
                    enabled(Rule),
                    rule_miss(State, First, Barred, Winner, Rule, Reason)
                ;   asked(res22, Rule),
                    Rule \== WinningCheck,
                    enabled(Rule),
                    check_miss(State, First, Winner, Rule, Reason)
                ),
                Misses),
        maplist(report(First), Misses)
    ;   true
    ).

report(Position, Rule-Reason) :-
    missed(Rule, Position, Reason).

rule_miss(State, First, Barred, Winner, Rule, Reason) :-
    word_at(State, First, Word),
    findall(Found, ( open_reading(Word, Reading), miss(State, First, Reading, Barred, Winner, Rule, Found) ), Reasons),
    furthest(Reasons, Reason).

miss(State, First, Reading, Barred, Winner, Rule, Reason) :-
    grammar(State, Grammar),
    Grammar:res_rule(Rule, Elements, Call, _, _),
    (   pattern_fault(Elements, State, First, First, Reading, Fault)
    ->  Reason = Fault
    ;   \+ rule_matches(State, Rule, Reading, match(_, First, _, _), _, _)
    ->  (   Call \== none,
            \+ ( sends(State, First, Reading, Rule, Index, Rows), accepting_rule(State, Index, Rows, _) )
        ->  Reason = [res22]
        ;   search_fault(Elements, State, First, Reading, Reason)
        )
    ;   memberchk(Rule, Barred)
    ->  Reason = [barred]
    ;   Winner \== none,
        Reason = [loses, Winner]
    ).

pattern_fault([Element|Elements], State, First, Position, Reading, Reason) :-
    Number is Position - First + 1,
    (   match_elements([Element], State, First, Position, Reading, _)
    ->  Next is Position + 1,
        pattern_fault(Elements, State, First, Next, _, Reason)
    ;   findall([fails, Number, Field, Swork],
                ( word_at(State, Position, Word),
                  (   var(Reading) -> open_reading(Word, Reading) ; true ),
                  element_fault(Element, State, First, Position, Reading, Field),
                  swork(Position-Reading, Swork)
                ),
                Reasons),
        (   furthest(Reasons, Furthest) -> Reason = Furthest ; Reason = [fails, Number, end, []] )
    ).

% Searches run only after the whole pattern has matched, so a failed one is reported at the last element with a tagset.
search_fault(Elements, State, First, Reading, [fails, Number, tagset, Swork]) :-
    aggregate_all(max(At), nth1(At, Elements, e(_, tagset(_), _)), Number),
    once(match_elements(Elements, State, First, First, Reading, _)),
    Position is First + Number - 1,
    word_at(State, Position, Word),
    chosen_reading(Word, Chosen),
    swork(Position-Chosen, Swork).

sends(State, First, Reading, Rule, Index, Rows) :-
    grammar(State, Grammar),
    Grammar:res_rule(Rule, Elements, Call, _, _),
    match_elements(Elements, State, First, First, Reading, _),
    sent_rows(Call, State, First, Index, Rows).

% A RES22 rule is explained wherever some rule's pattern matches and sends it something.
check_miss(State, First, Winner, Rule, Reason) :-
    word_at(State, First, Word),
    findall(Found,
            ( open_reading(Word, Reading),
              candidate(State, First, Reading, Caller, _),
              enabled(Caller),
              sends(State, First, Reading, Caller, Index, Rows),
              check_reason(State, Winner, Rule, Index, Rows, Found)
            ),
            Reasons),
    furthest(Reasons, Reason).

check_reason(State, Winner, Rule, Index, Rows, Reason) :-
    (   check_fault(State, Rule, Index, Rows, fault(Number, Field, Row))
    ->  (   Row == none -> Swork = [] ; swork(Row, Swork) ),
        Reason = [fails, Number, Field, Swork]
    ;   accepting_rule(State, Index, Rows, Other),
        Other \== Rule
    ->  Reason = [loses, Other]
    ;   Winner \== none,
        Reason = [loses, Winner]
    ).

furthest(Reasons, Reason) :-
    map_list_to_pairs(progress, Reasons, Pairs),
    sort(1, @>=, Pairs, [_-Reason|_]).

progress(Reason, Progress) :-
    (   Reason = [fails, Number, Field, _]
    ->  once(nth1(Step, [end, class, type, tagset, form], Field)),
        Progress = 0-Number-Step
    ;   Reason == [res22]
    ->  Progress = 1-0-0
    ;   Progress = 2-0-0
    ).

:- module(logos_rules,
          [ apply_rules_at/1            % +Start
          ]).
:- encoding(utf8).
:- use_module('../../fields').
:- use_module('../watch').
:- use_module(actions).
:- use_module(backspace).
:- use_module(output).
:- use_module(search).
:- use_module(state).
:- use_module(sworks).
:- use_module(switches/agreement).
:- use_module(switches/loads).
:- autoload(library(assoc), [get_assoc/3, put_assoc/4]).

/** <module> One step of a pass: the best rule at a position, and the rules that it hands over to
*/

%!  apply_rules_at(+Start:integer) is det.
%
%   Afterwards the register `resume` says where to search next. A swork that no rule matches is passed on as it is.

apply_rules_at(Start) :-
    state(written, Written),
    Base is Start - 1,
    set_states([ origin-Start, frame-frame(Base, []), caller-none, rule-0, rule_start-Written, tables-0,
                 suppressed-false, splitting-false, black_hole-(0-0)
               ]),
    find_rule(Start, Match),
    (   Match = match(Rule, _, _, _, Stretches)
    ->  set_states([match-Match, frame-frame(Base, Stretches)]),
        (   state(pass, 2)
        ->  Signature = Rule-Start-Stretches
        ;   Signature = Rule-Start
        ),
        (   take_state(last_match, Signature, none)
        ->  visit(_),
            stop_loop(Rule, "it matched twice running at the same place")
        ;   set_state(last_match, Signature),
            fire(Rule, Match, false)
        )
    ;   set_state(last_match, none),
        pass_on(true)
    ).

fire(Rule, Match, Called) :-
    visit(Visits),
    (   state(pass, 2)
    ->  Most = 60
    ;   Most = 20
    ),
    (   Visits >= Most
    ->  stop_loop(Rule, "rules keep matching at the same place")
    ;   set_state(rule, Rule),
        report(Rule, Match),
        grammar(rule_program(Rule, Program)),
        field(program:backspaces, Program, Backspaces),
        plan_resumption(Backspaces, Called),
        name_after_last_consumed,
        run_program(Program, Flow),
        hand_over(Flow, Match)
    ).

visit(Visits) :-
    state(origin, Origin),
    state(visits, Counts0),
    (   get_assoc(Origin, Counts0, Before)
    ->  Visits is Before + 1
    ;   Visits = 1
    ),
    put_assoc(Origin, Counts0, Visits, Counts),
    set_state(visits, Counts).

report(Rule, match(_, Start, _, Length, Stretches)) :-
    pairs_values(Stretches, Extras),
    sum_list([Start, Length, -1|Extras], Last),
    findall(Report, ( between(Start, Last, Position), swork_at(Position, Swork), swork_report(Swork, Report) ),
            Reports),
    stage(Stage),
    fired(Stage, Rule, Start, Last, Reports).

name_after_last_consumed :-
    (   \+ ( first_pass, state(made, true) ),
        state(last_consumed, Position),
        swork_at(Position, Swork)
    ->  name_phrase_unless_fixed(Swork)
    ;   true
    ).

hand_over(rule(Rule), Match) :-
    !,
    set_state(last_match, none),
    fire(Rule, Match, true).
hand_over(subrule(Match), _) :-
    !,
    Match = match(Rule, Start, End, _, Own),
    state(frame, frame(CallerBase, Outer)),
    state(origin, Origin),
    Offset is Start - Origin,
    maplist(renumber(Offset), Outer, Seen),
    inherited(Own, Seen, End - Start, Stretches),
    Base is Start - 1,
    set_states([caller-frame(CallerBase, Seen), frame-frame(Base, Stretches), last_match-none]),
    fire(Rule, Match, true).
hand_over(_, _) :-
    finish_rule.

renumber(Offset, Element-Extra, Moved-Extra) :-
    Moved is Element - Offset.

% A WC10 rule may point to elements beyond its own pattern, which lie after stretches of its caller. So it takes over
% the caller's stretches, if those begin with its own and the next lies beyond its match.
inherited(Own, Outer, Span, Stretches) :-
    (   append(Own, [Element-_|_], Outer),
        Element > Span
    ->  Stretches = Outer
    ;   Stretches = Own
    ).

stop_loop(Rule, Why) :-
    warn(Rule, "the rule loops and was stopped: ~w", [Why]),
    (   first_pass
    ->  pass_on(true)
    ;   pass_on(false)
    ).

pass_on(Rename) :-
    state(origin, Origin),
    Resume is Origin + 1,
    state(frame, frame(Base, _)),
    set_states([resume-Resume, frame-frame(Base, [])]),
    (   pointed(-81, Swork)
    ->  load_element(1, 0),
        (   Rename == true
        ->  name_phrase(Swork)
        ;   true
        )
    ;   true
    ).

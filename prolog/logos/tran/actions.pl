:- module(logos_actions,
          [ program_record/1,           % -Fields
            run_program/2               % +Program, -Flow
          ]).
:- encoding(utf8).
:- use_module('../../fields').
:- use_module('../watch').
:- use_module(backspace).
:- use_module(output).
:- use_module(search).
:- use_module(state).
:- use_module(sworks).
:- use_module(switches/agreement).
:- use_module(switches/cases).
:- use_module(switches/clauses).
:- use_module(switches/comparisons).
:- use_module(switches/conditions).
:- use_module(switches/features).
:- use_module(switches/flags).
:- use_module(switches/heads).
:- use_module(switches/insertion).
:- use_module(switches/loads).
:- use_module(switches/parents).
:- use_module(switches/phrases).
:- use_module(switches/readings).
:- use_module(switches/semtab).
:- use_module(switches/slots).
:- use_module(switches/targets).
:- use_module(switches/vc_moves).
:- use_module(switches/vcs).

/** <module> Running the actions (the VTR line) of a rule or table

A program is program(Backspaces, Blocks). Each label starts a block, a list of actions. An action is a goal that a
module under switches/ exports, or one of:

  - test(Condition, Yes, No), with two paths;
  - control(Goal), where Goal takes one more argument, a flow;
  - by_pass(Actions), with an action for each pass.

A flow says what is to run after an action:

  - `next`: the next action;
  - `done`: the rest of whatever called this program;
  - `left`: nothing more of this program or of its callers;
  - rule(Rule) or subrule(Match): a WC9 or a WC10 rule, in place of this one.
*/

%!  program_record(-Fields) is det.
%
%   The names of the fields of the record `program`, for modules that use them: see fields.pl.

:- fields(program(backspaces, blocks)).

%!  run_program(+Program, -Flow) is det.
%
%   Run a program's blocks. The caller applies its backspaces beforehand: see backspace.pl.

run_program(program(_, Blocks), Flow) :-
    run_block(1, Blocks, none, Flow).

% Pending is `none`, or until(Stop, Resume): on reaching block Stop, go on at block Resume.
run_block(Number, Blocks, Pending, Flow) :-
    (   Pending = until(Stop, Resume),
        Number >= Stop
    ->  run_block(Resume, Blocks, none, Flow)
    ;   arg(Number, Blocks, Actions)
    ->  run(Actions, Number, Blocks, Pending, Flow)
    ;   Flow = done
    ).

run([], Number, Blocks, Pending, Flow) :-
    Next is Number + 1,
    run_block(Next, Blocks, Pending, Flow).
run([Action|Actions], Number, Blocks, Pending, Flow) :-
    (   perform(Action, Step)
    ->  true
    ;   not_possible(Action),
        Step = next
    ),
    (   Step == next
    ->  run(Actions, Number, Blocks, Pending, Flow)
    ;   Step == carry_on
    ->  run(Actions, Number, Blocks, none, Flow)
    ;   Step = go(Start, Until)
    ->  run_block(Start, Blocks, Until, Flow)
    ;   Flow = Step
    ).

perform(test(Condition, Yes, No), Step) :-
    !,
    (   holds(Condition)
    ->  follow(Yes, Step)
    ;   follow(No, Step)
    ).
perform(control(Goal), Step) :-
    !,
    call(Goal, Step0),
    follow(Step0, Step).
perform(by_pass(Actions), Step) :-
    !,
    state(pass, Pass),
    nth1(Pass, Actions, Action),
    perform(Action, Step).
perform(Goal, next) :-
    call(Goal).

not_possible(Action) :-
    (   Action = control(Goal)
    ->  true
    ;   Goal = Action
    ),
    functor(Goal, Name, _),
    complain("~w did nothing: an operand names an element, SCON or cell that is not there", [Name]).

follow(jump(Block), Step) :-
    !,
    (   Block == 0
    ->  Step = next
    ;   jump_target(Block, Rule)
    ->  Step = rule(Rule)
    ;   complain("there is no WC9 rule ~d to go to", [Block]),
        Step = next
    ).
follow(leave(Kind, Number), Step) :-
    !,
    leave_for_table(Kind, Number, [], Step).
follow(astray(Warning, Step), Step) :-
    !,
    call(Warning).
follow(Step, Step).

unsupported(What) :-
    complain("~w", [What]).

nothing.

% Tables

call_table(Kind, Number, Parameters, Step) :-
    run_table(Kind, Number, Parameters, Flow),
    (   memberchk(Flow, [done, missing])
    ->  Step = next
    ;   Step = Flow
    ).

leave_for_table(Kind, Number, Parameters, Step) :-
    run_table(Kind, Number, Parameters, Flow),
    (   Flow == missing
    ->  Step = next
    ;   Flow == done
    ->  Step = left
    ;   Step = Flow
    ).

call_table_or_load(Number, Step) :-
    (   table(30, Number, _, _)
    ->  call_table(30, Number, [], Step)
    ;   consumed_elements(Elements),
        maplist(load_plainly, Elements),
        Step = next
    ).

load_plainly(Element) :-
    load_element(Element, 0).

run_table(Kind, Number, Given, Flow) :-
    state(tables, Count),
    (   Count >= 100
    ->  complain("the rule loops: it has called 100 tables, and was stopped at ~d table ~d", [Kind, Number]),
        Flow = left
    ;   table(Kind, Number, Parameters, Program)
    ->  More is Count + 1,
        set_state(tables, More),
        called(Kind, Number),
        (   bind(Parameters, Given)
        ->  field(program:backspaces, Program, Backspaces),
            backspace_in_table(Backspaces),
            run_program(Program, Flow)
        ;   complain("~d table ~d was not run: it needs more parameters than it was given", [Kind, Number]),
            Flow = missing
        )
    ;   (   Kind == 30              % A rule may call a 30 table that only some target languages have.
        ->  true
        ;   complain("there is no ~d table ~d", [Kind, Number])
        ),
        Flow = missing
    ).

table(Kind, Number, Parameters, Program) :-
    (   Kind == 30
    ->  state(pass, Set)
    ;   Set = Kind
    ),
    Key is Set * 100000 + Number,
    grammar(table_program(Key, Parameters, Program)).

bind([], _).
bind([Value|Parameters], [Value|Given]) :-
    bind(Parameters, Given).

% WC10 rules

call_rules(Block, First, Step) :-
    element_position(First, Start),
    find_subrule(Block, Start, Match),
    set_states([tables-0, black_hole-(0-0)]),
    (   Match == none
    ->  Step = next
    ;   Step = subrule(Match)
    ).

loop_guard(0) :-
    !,
    state(rule, Rule),
    bar_rule(Rule).
loop_guard(_) :-
    state(match, match(Rule, _, _, _, _)),
    bar_rule(Rule).

% Slots, and loads that are only known to be of a slot, an element or a constant once a table has its parameters

run_slot(Slot, Step) :-
    empty_slot(Slot, Deferred),
    state(frame, Frame),
    run_deferred(Deferred, Step),
    set_state(frame, Frame).

run_deferred([], next).
run_deferred([Frame-Actions|Deferred], Step) :-
    set_state(frame, Frame),
    run(Actions, 1, blocks(Actions), none, Flow),
    (   Flow == done
    ->  run_deferred(Deferred, Step)
    ;   Step = Flow
    ).

% The slot keeps what it holds if there is no VC to take it.
fill_vc_from_slot(Where, Vc, Slot, Mode, Step) :-
    (   slot_is_filled(Slot),
        vc_to_fill(Where, Vc, Slot, Entry)
    ->  state(written, Count),
        run_slot(Slot, Step),
        withdraw_since(Count, Loaded),
        maplist(fill_from_entry(Mode, Entry), Loaded)
    ;   Step = next
    ).

load(Code, Operand, Step) :-
    (   between(71, 98, Code)
    ->  run_slot(Code, Step)
    ;   Step = next,
        (   Code == -40
        ->  true
        ;   load_any(Code, Operand)
        )
    ).

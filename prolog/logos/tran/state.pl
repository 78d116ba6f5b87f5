:- module(logos_state,
          [ start_state/1,              % +Grammar
            start_pass/1,               % +Pass
            state/2,                    % +Name, ?Value
            set_state/2,                % +Name, +Value
            set_states/1,               % +Pairs
            take_state/3,               % +Name, -Value, +Empty
            first_pass/0,
            grammar/1,                  % ?Fact
            cell/2,                     % +Cell, ?Value
            set_cell/2,                 % +Cell, +Value
            clear_cells/2,              % +First, +Last
            complain/2                  % +Format, +Arguments
          ]).
:- encoding(utf8).
:- use_module('../names').
:- use_module('../watch').

/** <module> The registers of the TRAN machine, and the cells

All state is changed by backtrackable assignment. So an action that fails leaves no trace, nothing outlasts a
sentence, and a loop that changes state must be a maplist/2, never a forall/2.
*/

% Registers that last for a sentence.
lasting([ rows-[], last_row-0, words-0, input_words-0, sworks-sworks, input-[], clauses-[], rule-0, pass-0 ]).

% Registers that each pass starts afresh, by the module that owns them.
fresh([ % rules
        resume-1, origin-1, frame-frame(0, []), match-none, caller-none, last_consumed-0, last_match-none,
        visits-t, guard-none, retired-[], backspace-none, tables-0, pair-none,
        % output
        entries-[], written-0, phrases-[], phrase-none, phrase_number-0, phrase_start-0, rule_start-0,
        suppressed-false, fixed-false, made-false, noun_is_head-false, splitting-false,
        preset-none, preset_for-0,
        % loads and slots
        inhibited-[], lock_next-false, alternate-0, on_load-none, black_hole-(0-0), slots-[], last_slot-71,
        % VCs
        awaited-[], unplaced-[], lifted-[], negation-false,
        % agreement
        relative-0, main-agreement(0, 0, person#third, 1), inner-agreement(0, 0, person#third, 1), noun-agreement(0, 0, person#third, 1),
        tense-0, verb_number-0, agreement_set-false, noun_case-0, lock_noun-false,
        spread_from-0, spread_noun-false, spread_verb-false,
        % flags and clauses
        flags-[], remembered-none, clause-none, open-[]
      ]).

registers(Grammar, Cells, Pairs) :-
    lasting(Lasting),
    fresh(Fresh),
    append([[grammar-Grammar, cells-Cells], Lasting, Fresh], Pairs).

term_expansion(places, Places) :-
    registers(_, _, Pairs),
    findall(place(Name, Place), nth1(Place, Pairs, Name-_), Places).

places.

access(state(Name, Value), State, (arg(Place, State, Held), Held = Value)) :-
    atom(Name),
    place(Name, Place).
access(set_state(Name, Value), State, setarg(Place, State, Value)) :-
    atom(Name),
    place(Name, Place).
access(set_states(Pairs), State, Goals) :-
    is_list(Pairs),
    foldl(assignment(State), Pairs, Goals, true).

assignment(State, Name-Value, (Goal, Goals), Goals) :-
    access(set_state(Name, Value), State, Goal).

% Registers are read millions of times. Where a module of the machine names one, it is looked up at compile time.
:- multifile user:goal_expansion/2.

user:goal_expansion(Goal, (b_getval(logos_tran, State), Access)) :-
    access(Goal, State, Access),
    prolog_load_context(module, Module),
    sub_atom(Module, 0, _, _, logos_),
    predicate_property(Module:Goal, implementation_module(logos_state)).

%!  start_state(+Grammar:atom) is det.
%
%   Begin a sentence under the rule set in the module Grammar.

start_state(Grammar) :-
    length(Zeros, cell#last),
    maplist(=(0), Zeros),
    Cells =.. [cells|Zeros],
    registers(Grammar, Cells, Pairs),
    pairs_values(Pairs, Values),
    State =.. [state|Values],
    b_setval(logos_tran, State).

%!  start_pass(+Pass:between(1, 4)) is det.
%
%   Reset all that does not outlast a pass.

start_pass(Pass) :-
    fresh(Fresh),
    set_states([pass-Pass, rule-0|Fresh]),
    clear_cells(cell#first_of_search, cell#last_of_pass).

%!  state(+Name:atom, ?Value) is semidet.
%!  set_state(+Name:atom, +Value) is det.
%!  set_states(+Pairs:list(pair)) is det.
%
%   Read and write registers.

state(Name, Value) :-
    b_getval(logos_tran, State),
    place(Name, Place),
    arg(Place, State, Value).

set_state(Name, Value) :-
    b_getval(logos_tran, State),
    place(Name, Place),
    setarg(Place, State, Value).

set_states([]).
set_states([Name-Value|Pairs]) :-
    set_state(Name, Value),
    set_states(Pairs).

%!  take_state(+Name:atom, ?Value, +Empty) is semidet.
%
%   Read a register, and leave Empty in it.

take_state(Name, Value, Empty) :-
    state(Name, Value),
    set_state(Name, Empty).

%!  first_pass is semidet.
%
%   TRAN1 is running. It works on words, not phrases, and many switches differ in it.

first_pass :-
    state(pass, 1).

%!  grammar(?Fact) is nondet.
%
%   Fact is in the compiled rule set.

grammar(Fact) :-
    state(grammar, Module),
    Module:Fact.

%!  cell(+Cell:integer, ?Value:integer) is semidet.
%!  set_cell(+Cell:integer, +Value:integer) is semidet.
%
%   Read and write a cell. They fail if there is no such cell.

cell(Cell, Value) :-
    Cell > 0,
    state(cells, Cells),
    arg(Cell, Cells, Value).

set_cell(Cell, Value) :-
    Cell > 0,
    state(cells, Cells),
    setarg(Cell, Cells, Value).

%!  clear_cells(+First:integer, +Last:integer) is det.
%
%   Set a range of cells to 0.

clear_cells(First, Last) :-
    state(cells, Cells),
    clear_cells(First, Last, Cells).

clear_cells(Cell, Last, Cells) :-
    (   Cell > Last
    ->  true
    ;   setarg(Cell, Cells, 0),
        Next is Cell + 1,
        clear_cells(Next, Last, Cells)
    ).

%!  complain(+Format, +Arguments) is det.
%
%   Warn of something that the running rule did.

complain(Format, Arguments) :-
    state(rule, Rule),
    warn(Rule, Format, Arguments).

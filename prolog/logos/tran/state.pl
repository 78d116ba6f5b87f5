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

A register is a named part of the engine's own state. A cell is a numbered variable that the grammar's rules use.

All state is changed by backtrackable assignment. So an action that fails leaves no trace, and nothing outlasts a
sentence. A loop that changes state must be a maplist/2: forall/2 backtracks, and would undo the changes.
*/

% Registers that last for a sentence, with their first values.
lasting(
    [ rows-[],                                  % all SCON rows, newest first
      numbered-rows(_),                         % the same by number: see rows.pl
      last_row-0,                               % the number of the newest row of a constant or VC
      words-0,                                  % how many words there are, with those that rules inserted
      input_words-0,                            % how many the sentence came with
      sworks-sworks,                            % the input of this pass, as the arguments of one term
      input-[],                                 % the same as a list, as it was when the pass began
      clauses-[],                               % the main clause and the dislocated ones
      rule-0,                                   % the running rule
      pass-0                                    % 1 to 4
    ]).

% Registers that each pass starts afresh, with their first values.
fresh(
    [ % Rules
      resume-1,                                 % where the next search starts
      origin-1,                                 % where this one started
      frame-frame(0, []),                       % where the running rule's elements are: see sworks.pl
      match-none,                               % what the search found
      caller-none,                              % in a WC10 rule, the frame of the rule that called it
      last_consumed-0,                          % the last position that the rule does not backspace over
      last_match-none,                          % the rule and place of the match before, to notice a loop
      visits-t,                                 % an assoc of how often rules have fired at each position
      guard-none,                               % the rules that a loop guard bars, and where
      retired-[],                               % the rules that were stopped for the rest of the pass
      backspace-none,                           % the operand of the rule's backspace
      tables-0,                                 % how many tables the rule has called
      pair-none,                                % see tagsets.pl

      % Output
      entries-[],                               % the OPADR so far, newest first
      written-0,                                % how many entries it has
      phrases-[],                               % the closed phrases, newest first
      phrase-none,                              % the open phrase
      phrase_number-0,                          % its place among the phrases
      phrase_start-0,                           % how many entries were written before it
      rule_start-0,                             % how many were written before this search
      suppressed-false,                         % the phrase stays open when the rule ends
      fixed-false,                              % a switch has settled the phrase's swork
      made-false,                               % switch -34 has named the phrase
      noun_is_head-false,                       % a head noun has named it, and -34 must leave it alone
      splitting-false,                          % each further load begins a phrase
      preset-none,                              % the codes that switch -26 has set aside for a phrase
      preset_for-0,                             % the number of that phrase

      % Loads and slots
      inhibited-[],                             % the constants that are not to be loaded
      lock_next-false,                          % the next word to be loaded gets locked
      alternate-0,                              % the alternate word class for the next load
      on_load-none,                             % whether the next element loaded gives or takes a case
      black_hole-(0-0),                         % the owner and count for the next constant#black_hole
      slots-[],                                 % what each slot holds
      last_slot-71,                             % the slot that was filled last

      % VCs
      awaited-[],                               % stand-ins for VCs that TRAN1 has not yet written
      unplaced-[],                              % contents that found no VC
      lifted-[],                                % contents that switch -27 has taken out of a phrase
      negation-false,                           % a "not" found no VC, and is still to be loaded

      % Agreement: see switches/registers.pl
      relative-0,                               % 0 in the main clause, and else the kind of relative clause
      main-agreement(0, 0, person#third, 1),    % that of the main clause
      inner-agreement(0, 0, person#third, 1),   % that of a relative clause
      noun-agreement(0, 0, person#third, 1),    % that of the last head noun
      tense-0,                                  % the tense for the next verb
      verb_number-0,                            % the number that an auxiliary has left for the next verb
      agreement_set-false,                      % switch -14 has set the agreement for the next verb
      noun_case-0,                              % the source case for the next head noun
      lock_noun-false,                          % the next head noun gets locked
      spread_from-0,                            % how many entries precede those that agree with the head
      spread_noun-false,                        % a head noun has yet to give them its agreement
      spread_verb-false,                        % a verb has yet to do so

      % Flags and clauses
      flags-[],                                 % see switches/flags.pl
      remembered-none,                          % the position and codes of the element that `-36 33` kept
      clause-none,                              % the current clause
      open-[]                                   % the clauses that are not yet closed, innermost first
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

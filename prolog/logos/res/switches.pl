:- module(logos_res_switches,
          [ run_actions/3,              % +Actions, +State, +Match
            run_res22/4,                % +State, +Match, +Rule, +Rows
            report_firing/2,            % +State, +Match
            swork/2                     % +Row, -Swork
          ]).
:- encoding(utf8).
:- use_module('../../fields').
:- use_module('../names').
:- use_module('../watch').
:- use_module(ahead).
:- use_module(cells).
:- use_module(changes).
:- use_module(res22).
:- use_module(state).

/** <module> Running the switches of a RES rule

A Match is match(Rule, First, Last, Kept), with Kept as from kept_readings/4. The switches `backspace` and
`guard_loop` steer the pass, so passes.pl reads them.
*/

%!  run_actions(+Actions:list, +State, +Match) is det.

run_actions(Actions, State, Match) :-
    Match = match(Rule, First, _, _),
    maplist(run(Rule, State, First, Match), Actions).

run(Rule, State, Places, Match, Action) :-
    (   Action = unimplemented(Message)
    ->  warn_despite_failure(Rule, Message)
    ;   act(Action, State, Places, Match)
    ->  true
    ;   functor(Action, Name, _),
        format(atom(Message), "the RES switch ~w found nothing to work on where it points", [Name]),
        warn_despite_failure(Rule, Message)
    ).

%!  run_res22(+State, +Match, +Rule, +Rows:list) is det.
%
%   Fire the RES22 rule that accepted Rows.

run_res22(State, Match, Rule, Rows) :-
    Match = match(_, First, Last, _),
    maplist(swork, Rows, Sworks),
    fired(res22, Rule, First, Last, Sworks),
    grammar(State, Grammar),
    Grammar:res_check(Rule, _, _, _, _, Actions),
    pairs_keys(Rows, Places),
    maplist(run(Rule, State, Places, Match), Actions).

%!  report_firing(+State, +Match) is det.

report_firing(State, match(Rule, First, Last, _)) :-
    findall(Swork,
            ( between(First, Last, Position),
              pointed_reading(State, Position, 0, Reading),
              swork(Position-Reading, Swork)
            ),
            Sworks),
    stage(State, Stage),
    fired(Stage, Rule, First, Last, Sworks).

%!  swork(+Row, -Swork:list) is det.
%
%   Position-Reading as the events show it.

swork(Position-Reading, [Class, Type, Form, Position]) :-
    fields(res_reading, Reading, [class=Class, type=Type, form=Form]).

act(backspace(_), _, _, _).
act(guard_loop, _, _, _).
act(settle_all, State, _, Match) :-
    Match = match(_, First, Last, _),
    numlist(First, Last, Positions),
    maplist(settle(State, Match), Positions).
act(settle(Offset), State, Places, Match) :-
    place(Places, Offset, Position),
    settle(State, Match, Position).
act(change_for_tran(Offset, Class, Type, Form), State, Places, _) :-
    pointed_reading(State, Places, Offset, Reading),
    pass_change(class, Class, Reading),
    pass_change(type, Type, Reading),
    pass_change(form, Form, Reading).
act(change_for_res(Offset, Class, Type, Form), State, Places, Match) :-
    pointed_reading(State, Places, Offset, Reading),
    (   Match = match(_, _, Last, kept(_, _)), place(Places, Offset, Last)
    ->  kept(State, Match, _, Reclassified)
    ;   Reclassified = [Reading]
    ),
    maplist(change(class, Class, State, Places), Reclassified),
    change_type(Type, State, Places, Reading),
    change(form, Form, State, Places, Reading).
% TRAN gets the form that a RES22 rule sets, but a RES1 or RES2 rule's only in some classes.
act(set_form(Offset, Form), State, Places, _) :-
    pointed_reading(State, Places, Offset, Reading),
    field(res_reading:class, Reading, Class),
    (   ( is_list(Places) ; memberchk(Class, [wc#noun, wc#verb, wc#pronoun, wc#relative, wc#punctuation]) )
    ->  pass_change(form, Form, Reading)
    ;   set_field(res_reading:form, Reading, Form)
    ).
act(recode_kept(Form), State, _, Match) :-
    (   kept(State, Match, Negative, Readings) -> maplist(recode_kept(Negative, Form), Readings) ; true ).
act(mark_verbs, State, _, Match) :-
    (   kept(State, Match, 9, Readings) -> mark_verbs(Readings) ; true ).
act(choose_reading(Offset, Class), State, Places, _) :-
    place(Places, Offset, Position),
    word_at(State, Position, Word),
    chosen_reading(Word, Old),
    field(res_word:readings, Word, Readings),
    (   member(New, Readings), New \== Old, answers_to(Class, New)
    ->  set_field(res_reading:open, Old, rejected),
        set_field(res_reading:open, New, open),
        field(res_reading:index, New, Index),
        set_field(res_word:chosen, Word, Index),
        renew_subject(State, Position, New)
    ;   true
    ).
act(pass_value(Offset, Scon, Value), State, Places, _) :-
    place(Places, Offset, Position),
    word_at(State, Position, Word),
    field(res_word:scons, Word, Scons),
    set_field(res_word:scons, Word, [Scon-Value|Scons]).
act(call_res22(Call), State, Places, Match) :-
    sent_rows(Call, State, Places, Index, Rows),
    (   accepting_rule(State, Index, Rows, Rule) -> run_res22(State, Match, Rule, Rows) ; true ).
act(reset_cell(Cell, Offset), State, Places, _) :-
    onward(Offset, State, Places, From),
    cell_number(State, Cell, Number),
    (   memberchk(Number, [res_cell#main_clause, res_cell#verb]) -> Value = 1 ; Value = 0 ),
    put_cell(State, Number, Value, From).
act(set_cell(Cell, Value, Offset, Mode), State, Places, Match) :-
    onward(Offset, State, Places, From),
    fill_cell(State, Cell, Value, From, Mode, Described),
    (   Described == true, integer(Places)
    ->  act(call_res22(call([], [element(Offset, keep, keep, keep)], chosen)), State, Places, Match)
    ;   true
    ).
act(note_verb(Offset), State, Places, _) :-
    onward(Offset, State, Places, Position),
    (   ahead(verb, State, Position) -> Value = 1 ; Value = 0 ),
    cell_number(State, by_path(res_cell#verb_ahead), Number),
    Next is Position + 1,
    put_cell(State, Number, Value, Next).
act(note_comma(Offset), State, Places, _) :-
    onward(Offset, State, Places, Position),
    (   ahead(comma, State, Position)
    ->  pointed_reading(State, Position, 1, Reading),
        set_field(res_reading:form, Reading, 19)
    ;   true
    ).

settle(State, match(_, _, Last, Kept), Position) :-
    word_at(State, Position, Word),
    (   Position =:= Last, Kept \== none -> Settled = kept ; Settled = yes ),
    set_field(res_word:settled, Word, Settled).

kept(State, match(_, _, Last, kept(Negative, Indexes)), Negative, Kept) :-
    word_at(State, Last, Word),
    field(res_word:readings, Word, Readings),
    include(indexed(Indexes), Readings, Kept).

indexed(Indexes, Reading) :-
    field(res_reading:index, Reading, Index),
    memberchk(Index, Indexes).

onward(Offset, State, Places, Position) :-
    (   Offset == none
    ->  Position = none
    ;   place(Places, Offset, Position),
        word_at(State, Position, _)
    ).

% In place of a class, a rule may ask for a transitive or an intransitive verb.
answers_to(Wanted, Reading) :-
    fields(res_reading, Reading, [class=Class, type=Type, superset=Superset]),
    (   Wanted =:= res_type#transitive -> Class-Type == wc#verb-res_type#transitive
    ;   Wanted =:= res_type#intransitive
    ->  Class =:= wc#verb,
        ( Type =:= res_type#intransitive -> true ; between(10, 12, Superset) )
    ;   Class =:= Wanted
    ).

% A word that turns out to be a noun takes over from a subject that began just before it.
renew_subject(State, Position, Reading) :-
    fields(res_reading, Reading, [class=Class, form=Form]),
    (   Class =:= wc#noun,
        cell_number(State, by_path(res_cell#subject), Number),
        recorded_before(State, Position, 1, Number),
        \+ recorded_before(State, Position, 2, Number)
    ->  subject_number(Form, Value),
        put_cell(State, Number, Value, Position)
    ;   true
    ).

recorded_before(State, Position, Distance, Cell) :-
    Before is Position - Distance,
    word_at(State, Before, Word),
    field(res_word:cells, Word, Cells),
    memberchk(Cell-Value, Cells),
    Value =\= 0.

:- module(logos_tran,
          [ run_passes/4                % +Grammar, +Resolved, +Detail, -Passes
          ]).
:- encoding(utf8).
:- use_module('../../fields').
:- use_module('../names').
:- use_module(assembly).
:- use_module(output).
:- use_module(rows).
:- use_module(rules).
:- use_module(state).
:- use_module(sworks).
:- use_module(switches/clauses).
:- use_module(switches/readings).
:- use_module(switches/vcs).
:- use_module(words).

/** <module> TRAN1 to TRAN4

Each pass goes through its sworks from the left, and writes the sworks and the OPADR that the next one reads.
*/

%!  run_passes(+Grammar:atom, +Resolved:list, +Detail:boolean, -Passes:list) is det.
%
%   Run the four passes on the words that RES has resolved. Passes is as logos:transfer/6 describes it.

run_passes(Grammar, Resolved, Detail, Passes) :-
    start_state(Grammar),
    enter_words(Resolved),
    maplist(pass(Detail), [1, 2, 3, 4], Passes).

pass(Detail, Pass, [Reports, Phrases, Scons]) :-
    start_pass(Pass),
    prepare(Pass),
    swork_at(1, First),
    open_phrase(First),
    scan(Pass, 1),
    set_state(rule, 0),
    finish(Pass, Sworks),
    maplist(swork_report, Sworks, Reports),
    maplist(phrase_report, Sworks, Phrases),
    (   Detail == true
    ->  scon_table(Scons)
    ;   Scons = []
    ),
    set_sworks(Sworks).

prepare(1) :-
    !,
    set_states([inhibited-[146, 160, 579], main-agreement(0, 0, person#third, 0)]).
prepare(Pass) :-
    swork_list(Input),
    set_state(input, Input),
    start_clauses,
    (   Pass == 4,
        swork_at(1, First),
        field(swork:type, First, type#question)
    ->  set_field(swork:form, First, form#question)
    ;   true
    ).

scan(Pass, Position) :-
    enter_clause_at(Position),
    apply_rules_at(Position),
    resumption(Next),
    !,
    (   swork_at(Next, Swork)
    ->  (   phrase_ends(Pass)
        ->  next_phrase(Swork),
            state(written, Written),
            set_states([spread_from-Written, spread_noun-false, spread_verb-false, made-false])
        ;   true
        ),
        scan(Pass, Next)
    ;   true
    ).

resumption(Next) :-
    state(resume, Resume),
    swork_count(Count),
    (   Resume > Count,
        state(open, [_|_])
    ->  force_clause_closed,
        resumption(Next)
    ;   Next is max(1, Resume)
    ).

phrase_ends(Pass) :-
    Pass < 4,
    state(suppressed, false),
    (   Pass == 1
    ->  state(written, Written),
        \+ state(rule_start, Written)
    ;   \+ phrase_is_empty
    ).

finish(4, [Sentence]) :-
    !,
    close_phrase,
    leave_clause,
    assemble(Sentence).
finish(Pass, Sworks) :-
    (   Pass == 1
    ->  abandon_awaited_vcs,
        swork_list(Words),
        maplist(keep_reading, Words)
    ;   true
    ),
    apply_preset,
    end_with_eos(Pass),
    close_phrase,
    leave_clause,
    output_sworks(Sworks).

end_with_eos(Pass) :-
    state(phrase, swork(Class, Type, _, _, Head, _)),
    (   Class == wc#punctuation,
        (   Pass == 1
        ->  scon(Head, scon#superset, type#eos)
        ;   Type == type#eos
        )
    ->  true
    ;   swork_count(Count),
        swork_at(Count, swork(_, _, Form, Word, Last, _)),
        next_phrase(swork(wc#punctuation, type#eos, Form, Word, Last, [])),
        numbered_row(1, Row),
        emit(entry(address#blank, Row, 0))
    ).

phrase_report(swork(_, _, _, _, _, Entries), Reports) :-
    maplist(entry_report, Entries, Reports).

entry_report(entry(Address, Row, Content), [Address, Number, Report]) :-
    row_number(Row, Number),
    (   Content = group(Items)
    ->  maplist(item_report, Items, Report)
    ;   Report = Content
    ).

item_report(Address-Row, [Address, Number]) :-
    row_number(Row, Number).

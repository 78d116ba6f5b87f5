:- module(prs_init_commands, []).
:- encoding(utf8).
:- use_module(attachments/printing).
:- use_module(attachments/utilities).

/** <module> XLE's commands, as an init file sees them

The file's module inherits from this one, so the file may define a predicate of the same name. Each command tells
init_file.pl what it sets.
*/

set_transfer_option(Name, Value) :-
    error:must_be(ground, Name-Value),
    prs_init_file:note(option, [Name, Value]).

set_transfer_timeout_limit(A, B, C) :-
    Total is integer(A + B + C),
    prs_init_file:note(timeout, [Total]).

setp(Parameter) :-
    (   Parameter = print_full_xml_choices(Value)
    ->  set_transfer_option(print_full_xml_choices, Value)
    ;   prs_init_file:ignored(setp/1, "set a parameter in the rules' file of procedural_attachments")
    ).

enable_choice_probabilities(Value) :-
    set_transfer_option(enable_choice_probabilities, Value).

tdbg :- prs_init_file:note(trace, [1]).
tdbg(_) :- tdbg.
full_tdbg :- tdbg.
vfull_tdbg :- tdbg.
no_tdbg :- prs_init_file:note(trace, [0]).

monitoring(Names, Rules) :-
    error:must_be(ground, Names-Rules),
    prs_init_file:define_sets(Names, Rules).

term_expansion(ignoring(Indicators, Reason), Clauses) :-
    findall((Head :- prs_init_file:ignored(Name/Arity, Reason)),
            ( lists:member(Name/Arity, Indicators), functor(Head, Name, Arity) ),
            Clauses).

ignoring([transfer_timing/1], "xfer prints no timing messages").
ignoring([monitor/1, monitor/2, monitor/3, monitoring/0, monitoring/1, monitors/0],
         "xfer has no monitors; tdbg shows a trace").
ignoring([show_xfr_input/0, dont_show_xfr_input/0, communication_pipes/3], "xfer has no listener").
ignoring([xfr_help/0, print_help/0], "see --help").
ignoring([load_rules/1, reload_rules/0], "the rules are those of --rules").
ignoring([print_compiled_transfer_rules/1], "`xfer compile` can print the expanded rules").

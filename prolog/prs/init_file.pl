:- module(prs_init_file,
          [ consult_init/2              % +Text, -Reply
          ]).
:- encoding(utf8).
:- use_module(library(lists), [member/2]).
:- use_module(library(modules), [in_temporary_module/3]).
:- use_module(library(terms), [mapsubterms/3]).
:- use_module('../replies').
:- use_module(attachments/parameters, [forget_presets/1, presetting/2]).
:- use_module(init_commands, []).

/** <module> The file that XLE's `transfer --init` names

It is the operator's own Prolog. It runs in a module of its own, with the commands of init_commands.pl.
*/

:- thread_local setting/2, rule_set/2.
:- public note/2, ignored/2, define_sets/2.
:- op(500, yfx, [++, --]).

%!  consult_init(+Text:string, -Reply:string) is det.
%
%   Reply has an `option`, `timeout`, `trace` or `active` record for each setting, in order, and
%   a `warning` with the offset and the message for each command that does nothing here.

consult_init(Text, Reply) :-
    retractall(setting(_, _)),
    retractall(rule_set(_, _)),
    setup_call_cleanup(
        open_string(Text, Stream),
        in_temporary_module(Module, prs_init_file:prepare(Module), prs_init_file:statements(Stream, Module)),
        ( close(Stream), forget_presets(init_file) )),
    with_output_to(string(Reply), forall(retract(setting(Tag, Fields)), record(Tag, Fields))).

prepare(Module) :-
    set_module(Module:base(prs_init_commands)),
    op(500, yfx, Module:[++, --]).

note(Tag, Fields) :-
    assertz(setting(Tag, Fields)).

ignored(Command, Reason) :-
    nb_getval(prs_init_offset, Offset),
    format(atom(Message), "~w is ignored: ~w", [Command, Reason]),
    note(warning, [Offset, Message]).

% Rules may mention sets that were defined earlier, and stands for their values at that time.
define_sets(Names, Rules) :-
    mapsubterms(rule_set, Rules, Value),
    forall(( is_list(Names) -> member(Name, Names) ; Name = Names ), define_set(Name, Value)).

define_set(Name, Value) :-
    retractall(rule_set(Name, _)),
    assertz(rule_set(Name, Value)),
    (   Name == active
    ->  format(atom(Text), "~W", [Value, [quoted(true), module(prs_init_file)]]),
        note(active, [Text])
    ;   memberchk(Name, [compile, detail, garbage, input, match_rule, rule, rule_input, rule_output, success])
    ->  format(atom(Command), "the monitor ~w", [Name]),
        ignored(Command, "xfer has no monitors; tdbg shows a trace")
    ;   true
    ).

statements(Stream, Module) :-
    catch(read_term(Stream, Term, [module(Module), term_position(Position)]),
          error(syntax_error(What), stream(_, _, _, At)),
          raise(input, offset(At), "syntax error: ~w", [What])),
    (   Term == end_of_file
    ->  true
    ;   stream_position_data(char_count, Position, Offset),
        nb_setval(prs_init_offset, Offset),
        (   catch(presetting(init_file, statement(Term, Module)), error(Error, _), refuse(Error, Offset))
        ->  statements(Stream, Module)
        ;   raise(input, offset(Offset), "this directive failed", [])
        )
    ).

statement(Term, Module) :-
    (   member(Term, [(:- Goal), (?- Goal)])
    ->  ( Goal = initialization(Inner) -> call(Module:Inner) ; call(Module:Goal) )
    ;   assertz(Module:Term)
    ).

refuse(existence_error(procedure, Missing), Offset) :-
    !,
    strip_module(Missing, _, Name),
    raise(input, offset(Offset), "there is no command ~q; docs/corpus.md lists what replaces XLE's", [Name]).
refuse(Error, Offset) :-
    raise(input, offset(Offset), "this statement raised ~q", [Error]).

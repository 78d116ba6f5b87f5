:- module(prs_init_file,
          [ consult_init/2              % +Text, -Reply
          ]).
:- encoding(utf8).
:- use_module(library(lists), [member/2]).
:- use_module(library(modules), [in_temporary_module/3]).
:- use_module('../replies').

/** <module> The file that XLE's `transfer --init` names

It is the operator's own Prolog. It runs in a module of its own, in which XLE's commands note their settings.
*/

:- thread_local setting/2.

%!  consult_init(+Text:string, -Reply:string) is det.
%
%   Reply has an `option`, `timeout` or `trace` record for each setting, in order.

consult_init(Text, Reply) :-
    retractall(setting(_, _)),
    setup_call_cleanup(
        open_string(Text, Stream),
        in_temporary_module(Module, prs_init_file:commands(Module), prs_init_file:statements(Stream, Module)),
        close(Stream)),
    with_output_to(string(Reply), forall(retract(setting(Tag, Fields)), record(Tag, Fields))).

commands(Module) :-
    forall(command(Head, Body), assertz(Module:(Head :- prs_init_file:Body))).

command(set_transfer_option(Name, Value), ( must_be(ground, Name-Value), note(option, [Name, Value]) )).
command(set_transfer_timeout_limit(A, B, C), ( Total is integer(A + B + C), note(timeout, [Total]) )).
command(tdbg, note(trace, [1])).
command(no_tdbg, note(trace, [0])).

note(Tag, Fields) :-
    assertz(setting(Tag, Fields)).

statements(Stream, Module) :-
    catch(read_term(Stream, Term, [module(Module), term_position(Position)]),
          error(syntax_error(What), stream(_, _, _, At)),
          raise(input, offset(At), "syntax error: ~w", [What])),
    (   Term == end_of_file
    ->  true
    ;   stream_position_data(char_count, Position, Offset),
        (   catch(statement(Term, Module), error(Error, _), refuse(Error, Offset))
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

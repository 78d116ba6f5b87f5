:- module(bridge,
          [ answer/3,                   % +Request, +Text, -Reply
            silently/3,                 % :Goal, +Text, -Reply
            within/2                    % +Seconds, :Goal
          ]).
:- use_module(loader, []).
:- use_module(replies).
:- autoload(library(time), [call_with_time_limit/2]).

/** <module> The door between Python and Prolog

A call crosses once each way, as text. Requests are written by xfer itself; users' words are only ever
quoted data in them. See replies.pl for what comes back.

This file and the two that it loads are read from source at each start. They are plain ASCII, without an
`encoding` directive, which would make Prolog read its whole library index.
*/

:- meta_predicate silently(2, +, -), within(+, 0).

:- initialization(prepare).

prepare :-
    module_property(bridge, file(File)),
    file_directory_name(File, Folder),
    assertz(user:file_search_path(xfer, Folder)),
    catch(setlocale(ctype, _, 'C.UTF-8'), error(_, _), true),
    set_prolog_flag(encoding, utf8),
    set_prolog_flag(verbose, silent),
    set_prolog_stack(global, min_free(500000)),     % Most calls then end before a collection is due.
    set_prolog_stack(trail, min_free(100000)),
    set_stream(user_error, encoding(utf8)),
    set_stream(user_error, alias(user_output)),     % Standard output is for results.
    set_output(user_error).

%!  answer(+Request:string, +Text:string, -Reply:string) is det.
%
%   Read Request as a goal, and call it with Text and Reply as its last arguments. Never throws: a fault
%   becomes an `error` record.

answer(Request, Text, Reply) :-
    catch(perform(Request, Text, Reply), Fault, fault_reply(Fault, Reply)).

perform(Request, Text, Reply) :-
    term_string(Goal, Request),
    call(Goal, Text, Reply),
    !.
perform(_, _, _) :-
    throw(xfer(internal, "the request failed", nowhere)).

fault_reply(Fault, Reply) :-
    fault_error(Fault, nowhere, xfer(Kind, Message, Place)),
    with_output_to(string(Reply), record(error, [Kind, Message, Place])).

%!  silently(:Goal, +Text:string, -Reply:string) is semidet.
%
%   Call Goal as answer/3 does, and throw away what it prints.

silently(Goal, Text, Reply) :-
    stream_property(Errors, alias(user_error)),
    setup_call_cleanup(
        ( open_null_stream(Null), print_to(Null) ),
        once(call(Goal, Text, Reply)),
        ( print_to(Errors), close(Null) )).

print_to(Stream) :-
    set_stream(Stream, alias(user_error)),
    set_stream(Stream, alias(user_output)),
    set_output(Stream).

%!  within(+Seconds, :Goal) is semidet.
%
%   Call Goal once, with a time limit unless Seconds is `none`.

within(none, Goal) :-
    !,
    once(Goal).
within(Seconds, Goal) :-
    call_with_time_limit(Seconds, Goal).

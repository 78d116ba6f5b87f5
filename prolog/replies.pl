:- module(replies,
          [ record/2,                   % +Tag, +Fields
            begin_output/0,
            raise/4,                    % +Kind, +Place, +Format, +Arguments
            fault_error/3,              % +Fault, +Place, -Error
            message_text/2              % +Message, -Text
          ]).

/** <module> What Prolog tells Python

A reply is a series of records, one a line: a tag, then tab-separated terms in canonical syntax, which has
no raw tab or line break. After the record `output`, the rest of the reply is the output text.

An error is thrown as xfer(Kind, Message, Place). Kind is `rules`, `input`, `run`, `limit`, `timeout`,
`unavailable` or `internal`. Place is `nowhere`, offset(Characters) into the input, or at(File, Line, Column).
*/

%!  record(+Tag:atom, +Fields:list) is det.
%
%   Write one record to the current output.

record(Tag, Fields) :-
    write(Tag),
    fields(Fields).

fields([]) :-
    nl.
fields([Field|Fields]) :-
    put_char('\t'),
    write_canonical(Field),
    fields(Fields).

%!  begin_output is det.
%
%   What is written after this is the output text.

begin_output :-
    format("output~n").

%!  raise(+Kind, +Place, +Format, +Arguments)
%
%   Throw an error for the user.

raise(Kind, Place, Format, Arguments) :-
    format(string(Message), Format, Arguments),
    throw(xfer(Kind, Message, Place)).

%!  fault_error(+Fault, +Place, -Error) is det.
%
%   Error is the xfer/3 term for any exception. Place is the rule that was running, or `nowhere`.

fault_error(xfer(Kind, Message, Known), Place, xfer(Kind, Message, Where)) :-
    !,
    (   Known == nowhere
    ->  Where = Place
    ;   Where = Known
    ).
fault_error(Fault, Place, xfer(timeout, "out of time: that is the limit timeout", Place)) :-
    ( Fault == time_limit_exceeded ; Fault = time_limit_exceeded(_) ),
    !.
fault_error(error(resource_error(_), _), Place, xfer(limit, Message, Place)) :-
    !,
    Message = "out of memory: the structure is too large or too deeply nested".
fault_error(Fault, nowhere, xfer(internal, Message, nowhere)) :-
    !,
    message_text(Fault, Message).
fault_error(Fault, Place, xfer(run, Message, Place)) :-
    message_text(Fault, Message).

%!  message_text(+Message, -Text:string) is det.
%
%   Text is Prolog's own wording of an exception or a warning, on one line.

message_text(Message, Text) :-
    (   Message = error(Formal, context(_, Detail))
    ->  Plain = error(Formal, context(_, Detail))
    ;   Plain = Message
    ),
    '$messages':translate_message(Plain, Lines, []),
    with_output_to(string(Printed), print_message_lines(current_output, '', Lines)),
    normalize_space(string(Text), Printed).

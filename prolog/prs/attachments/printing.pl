:- module(prs_printing,
          [ format_level/1, format_if/3, format_if/4, time_call/1, time_call/2, time_msg/1, time_msg_if/2,
            reset_time_msg/0, reset_time_msgs/0, setsys/2, getsys/2, pp/1, pp_underscore/1, pp_debug/0,
            nopp_debug/0
          ]).
:- encoding(utf8).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(error), [must_be/2]).
:- use_module(parameters, [getp/1, setp/1]).

/** <module> XLE's utilities for messages, timing and pretty printing

Their settings are parameters, so one request never sees another's.
*/

:- meta_predicate time_call(0), time_call(0, +).

%!  setsys(+Name:atom, +Value) is det.
%!  getsys(+Name:atom, ?Value) is semidet.
%
%   Settings that are apart from those of setp/1.

setsys(Name, Value) :- setting(Name, Value, Parameter), setp(Parameter).

getsys(Name, Value) :-
    setting(Name, Current, Parameter),
    ( getp(Parameter) -> true ; default(Name, Current) ),
    Value = Current.

setting(Name, Value, Parameter) :-
    atom_concat('setsys ', Name, Functor),
    Parameter =.. [Functor, Value].

default(pagewidth, 78).
default(ppdepth, 100).
default(format_level, 0).

%!  format_level(?Level:integer) is det.
%!  format_if(+Level, +Format, +Arguments) is det.
%!  format_if(+Level, +Stream, +Format, +Arguments) is det.
%
%   Set or read the current level; print unless it is above Level.

format_level(Level) :-
    (   var(Level)
    ->  getsys(format_level, Level)
    ;   must_be(integer, Level),
        setsys(format_level, Level)
    ).

format_if(Level, Format, Arguments) :- ( wanted(Level) -> format(Format, Arguments) ; true ).
format_if(Level, Stream, Format, Arguments) :- ( wanted(Level) -> format(Stream, Format, Arguments) ; true ).

wanted(Level) :- getsys(format_level, Current), Current =< Level.

%!  time_call(:Goal) is semidet.
%!  time_call(:Goal, +Times:integer) is semidet.
%
%   Run Goal so many times, keep the bindings of the last run, and print the processor time.

time_call(Goal) :- time_call(Goal, 1).

time_call(Goal, Times) :-
    must_be(positive_integer, Times),
    Start is cputime,
    forall(between(2, Times, _), ignore(Goal)),
    ( call(Goal) -> Outcome = true ; Outcome = fail ),
    Seconds is cputime - Start,
    format("~d call(s): ~3f s~n", [Times, Seconds]),
    Outcome == true.

%!  time_msg(+Text) is det.
%!  time_msg_if(+Level, +Text) is det.
%!  reset_time_msg is det.
%!  reset_time_msgs is det.
%
%   Print Text and the processor time since the last message or reset. XLE's manual spells the reset both ways.

time_msg(Text) :-
    Now is cputime,
    ( getsys(last_time, Last) -> true ; Last = Now ),
    Seconds is Now - Last,
    ( is_list(Text) -> text_to_string(Text, Shown) ; Shown = Text ),
    format("~w ~3f s~n", [Shown, Seconds]),
    reset_time_msg.

time_msg_if(Level, Text) :- ( wanted(Level) -> time_msg(Text) ; true ).

reset_time_msg :- Now is cputime, setsys(last_time, Now).
reset_time_msgs :- reset_time_msg.

%!  pp(+Term) is det.
%!  pp_underscore(+Term) is det.
%
%   Print Term within the settings `pagewidth` and `ppdepth`. Variables are letters, or else underscores.

pp(Term) :-
    copy_term(Term, Copy, _),
    numbervars(Copy, 0, _),
    getsys(pagewidth, Width),
    getsys(ppdepth, Depth),
    pretty(Copy, 0, Width, Depth),
    nl.

pp_underscore(Term) :-
    copy_term(Term, Copy, _),
    term_variables(Copy, Variables),
    maplist(=('$VAR'('_')), Variables),
    pp(Copy).

pretty(Term, Column, Width, Depth) :-
    format(string(Text), "~W", [Term, [quoted(true), numbervars(true), max_depth(Depth), spacing(next_argument)]]),
    string_length(Text, Length),
    (   Column + Length > Width,
        Depth > 1,
        parts(Term, Opening, [First|Others], Closing)
    ->  write(Opening),
        string_length(Opening, Indent),
        Inner is Column + Indent,
        Less is Depth - 1,
        pretty(First, Inner, Width, Less),
        maplist(on_next_line(Inner, Width, Less), Others),
        write(Closing)
    ;   write(Text)
    ).

on_next_line(Column, Width, Depth, Term) :-
    format(",~n~*c", [Column, 0'\s]),
    pretty(Term, Column, Width, Depth).

parts(Term, Opening, Parts, Closing) :-
    (   is_list(Term)
    ->  Opening-Parts-Closing = "["-Term-"]"
    ;   compound(Term),
        compound_name_arguments(Term, Name, Parts),
        Name \== '$VAR',
        format(string(Opening), "~q(", [Name]),
        Closing = ")"
    ).

%!  pp_debug is det.
%!  nopp_debug is det.
%
%   These choose how Prolog's debugger prints. Rules never run under it.

pp_debug.
nopp_debug.

:- module(prs_databases,
          [ lookup/2,                   % +Database, ?Record
            remembering_lookups/1,      % :Goal
            spool/4                     % +Target, +MostArguments, +Source, -Reply
          ]).
:- encoding(utf8).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module('../replies').
:- use_module(values).

/** <module> External databases

Python keeps the records (`xfer.formalisms.prs.databases`). This module asks it for them, and reads Prolog sources for it.
*/

%!  lookup(+Database:atom, ?Record:compound) is nondet.
%
%   Record is in Database. Matches come a page at a time, so a large table is never held whole.
%
%   @throws xfer(unavailable, _, _) if the database is missing or down.

lookup(Database, Record) :-
    compound_name_arguments(Record, Name, Given),
    maplist(plain, Given, Arguments),
    page(Database, Name, 0, Arguments).

%!  remembering_lookups(:Goal) is semidet.
%
%   Call Goal once. While it runs, Python is not asked again for a short answer: text repeats its words.

:- meta_predicate remembering_lookups(0).

remembering_lookups(Goal) :-
    setup_call_cleanup(( trie_new(Answers), nb_setval(prs_lookups, Answers) ),
                       once(Goal),
                       ( nb_setval(prs_lookups, none), trie_destroy(Answers) )).

answer(Question, Answer) :-
    (   nb_current(prs_lookups, Answers),
        Answers \== none,
        term_attvars(Question, [])
    ->  (   trie_lookup(Answers, Question, Known)
        ->  Answer = Known
        ;   ask(Question, Answer, Length),
            (   Length < 500,
                '$trie_property'(Answers, value_count(Count)),
                Count < 10000
            ->  trie_insert(Answers, Question, Answer)
            ;   true
            )
        )
    ;   ask(Question, Answer, _)
    ).

ask(question(Database, Name, Start, Arguments), Answer, Length) :-
    with_output_to(string(Request),
                   ( format("~w\t~k\t~d", [Database, Name, Start]),
                     known(Arguments)
                   )),
    ask_python(Request, Reply),
    string_length(Reply, Length),
    term_string(Answer, Reply, [quasi_quotations(_)]).

page(Database, Name, Start, Arguments) :-
    answer(question(Database, Name, Start, Arguments), Answer),
    (   Answer = unavailable(Message)
    ->  raise(unavailable, nowhere, "~w", [Message])
    ;   Answer = page(Rows, Next),
        ground(Answer)
    ->  (   member(Arguments, Rows)
        ;   Next \== end,
            page(Database, Name, Next, Arguments)
        )
    ;   raise(unavailable, nowhere, "the database of ~w is damaged", [Name])
    ).

known([]).
known([Argument|Arguments]) :-
    (   ground(Argument)
    ->  format("\t~k", [Argument])
    ;   put_char('\t')
    ),
    known(Arguments).

ask_python(Request, Reply) :-
    (   current_predicate(ask_databases, python:Goal),      % Only inside xfer: see bridge.py.
        Goal =.. [_, Request, Reply],
        call(python:Goal)
    ->  true
    ;   raise(internal, nowhere, "a database lookup failed", [])
    ).

%!  spool(+Target:atom, +MostArguments:integer, +Source:string, -Reply:string) is det.
%
%   Write each term of the file Source to the file Target, as a record/2 of its name and arguments. Nothing
%   in Source is run. Reply is empty, or the record `mistake` with a message, a line and a column.

spool(Target, Most, Source, Reply) :-
    current_output(Output),
    catch(( setup_call_cleanup(
                open(Source, read, In, [encoding(utf8), bom(false)]),
                setup_call_cleanup(
                    ( open(Target, write, Out, [encoding(utf8)]), set_output(Out) ),
                    copy_records(In, Most),
                    ( set_output(Output), close(Out) )),
                close(In)),
            Reply = ""
          ),
          mistake(Message, Line, Column),
          with_output_to(string(Reply), record(mistake, [Message, Line, Column]))).

copy_records(In, Most) :-
    repeat,
    catch(read_term(In, Term, [term_position(Position), quasi_quotations(_), module(prs_databases)]),
          error(syntax_error(What), Where),
          bad_syntax(What, Where, In)),
    (   Term == end_of_file
    ->  !
    ;   \+ declaration(Term),
        (   fault(Term, Most, Message)
        ->  mistake(Message, Position)
        ;   compound_name_arguments(Term, Name, Arguments),
            maplist(plain, Arguments, Values)
        ->  record(record, [Name|Values])
        ;   mistake("a record holds only atoms, numbers, lists and compounds", Position)
        ),
        fail
    ).

% These say how Prolog would store the clauses, and nothing about the records.
declaration(Term) :-
    subsumes_term((:- _), Term),
    Term = (:- Directive),
    callable(Directive),
    functor(Directive, Name, _),
    memberchk(Name, [module, dynamic, discontiguous, multifile, encoding, style_check]).

fault(Term, Most, Message) :-
    (   compound(Term),
        compound_name_arity(Term, Name, Arity),
        atom(Name),
        Arity > 0,
        Name \== '[|]'
    ->  (   memberchk(Name, [:-, ?-, -->, =>, ','])
        ->  Message = "a database source holds only facts, each ending in a full stop"
        ;   \+ ground(Term)
        ->  Message = "a record cannot hold a variable; quote a word that starts with a capital or _"
        ;   Arity > Most,
            format(string(Message), "a record has at most ~d arguments", [Most])
        )
    ;   Message = "a record is a predicate with arguments, such as noun(dog, chien)"
    ).

mistake(Message, Position) :-
    stream_position_data(line_count, Position, Line),
    stream_position_data(line_position, Position, Before),
    Column is Before + 1,
    throw(mistake(Message, Line, Column)).

bad_syntax(What, Where, In) :-
    message_text(error(syntax_error(What), _), Message),
    (   ( Where = file(_, Line, Before, _) ; Where = stream(_, Line, Before, _) )
    ->  Column is Before + 1
    ;   line_count(In, Line),
        Column = 1
    ),
    throw(mistake(Message, Line, Column)).

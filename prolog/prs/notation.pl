:- module(prs_notation,
          [ read_rules/3                % +Files, +Text, -Reply
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/4, maplist/2]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(modules), [in_temporary_module/3]).
:- use_module(library(terms), [mapsubterms/3]).
:- use_module('../replies').

/** <module> Reading rules with a user's DCG

The grammar calls its module alt_rule_dcg, but its clauses and operators go into a temporary one, which lasts
for one rule file.
*/

%!  read_rules(+Files:list, +Text:string, -Reply:string) is det.
%
%   Files lists file(Beside, Name, Path, Content): what the file Beside calls Name. The first is the grammar.
%   Reply has need(Beside, Name) if one is missing, and fault(Path, Offset, Message) for each mistake in
%   them. Otherwise it has term(Offset, Term), unread(Offset) and thrown(Offset, Message) for Text.

read_rules(Files, Text, Reply) :-
    catch(in_temporary_module(Module, true, prs_notation:records(Module, Files, Text, Records)),
          need(Beside, Name),
          Records = [need-[Beside, Name]]),
    with_output_to(string(Reply), forall(member(Tag-Fields, Records), record(Tag, Fields))).

records(Module, Files, Text, Records) :-
    forall(operator(Priority, Type, Names), op(Priority, Type, Module:Names)),
    set_prolog_flag(Module:double_quotes, codes),
    Files = [file(_, _, Path, Content)|_],
    phrase(file(Content, load(Module, Files, [Path])), Faults),
    (   Faults \== []
    ->  Records = Faults
    ;   current_predicate(Module:transfer_term/3)
    ->  string_codes(Text, Codes),
        phrase(statements(Codes, 0, Module, read), Records)
    ;   Records = [fault-[Path, 0, "the grammar needs the start symbol transfer_term(Term)"]]
    ).

operator(1150, xfx, [::, :=]).
operator(1150, fx, ['|-', /-]).
operator(1075, xfy, [&&]).
operator(1050, xfx, [==>, ?=>, *=>, +==>, +?=>, +*=>]).
operator(200, fy, [@]).

file(Content, Load, Faults0, Faults) :-
    setup_call_cleanup(open_string(Content, Stream), clauses(Stream, Load, Faults0, Faults), close(Stream)).

clauses(Stream, Load) -->
    { Load = load(Module, _, [Path|_]),
      catch(read_term(Stream, Term, [module(Module), term_position(Position)]),
            error(syntax_error(What), stream(_, _, _, Offset)),
            true)
    },
    (   { nonvar(What) }
    ->  fault(Path, Offset, error(syntax_error(What), _)),
        clauses(Stream, Load)
    ;   { Term == end_of_file }
    ->  []
    ;   { stream_position_data(char_count, Position, Offset),
          mapsubterms(renamed(Module), Term, Own)
        },
        guarded(Own, Offset, Load),
        clauses(Stream, Load)
    ).

renamed(Module, Name, Module) :-
    Name == alt_rule_dcg.

guarded(Term, Offset, Load, Faults0, Faults) :-
    Load = load(_, _, [Path|_]),
    (   catch(loaded(Term, Load, Faults0, Faults),
              error(Formal, Context),
              fault(Path, Offset, error(Formal, Context), Faults0, Faults))
    ->  true
    ;   Faults0 = [fault-[Path, Offset, "this directive failed"]|Faults]
    ).

fault(Path, Offset, Error) -->
    { message_text(Error, Message) },
    [fault-[Path, Offset, Message]].

loaded((:- Directive), Load) -->
    !,
    directive(Directive, Load).
loaded(Term, load(Module, _, _)) -->
    { (   Term = (_ --> _)
      ->  dcg_translate_rule(Term, Clause)
      ;   Clause = Term
      ),
      assertz(Module:Clause)
    }.

directive(module(_, Exports), load(Module, _, _)) -->
    !,
    { forall(member(op(Priority, Type, Names), Exports), op(Priority, Type, Module:Names)) }.
directive(op(Priority, Type, Names), load(Module, _, _)) -->
    !,
    { op(Priority, Type, Module:Names) }.
directive(set_prolog_flag(Flag, Value), load(Module, _, _)) -->
    !,
    { set_prolog_flag(Module:Flag, Value) }.
directive(encoding(_), _) -->
    !.
directive((First, Second), Load) -->
    !,
    directive(First, Load),
    directive(Second, Load).
directive(Directive, load(Module, Files, Paths)) -->
    { loads(Directive, Specification),
      Specification \= library(_)
    },
    !,
    { format(atom(Name), "~w", [Specification]),
      Paths = [Beside|_],
      (   memberchk(file(Beside, Name, Path, Content), Files)
      ->  true
      ;   throw(need(Beside, Name))
      )
    },
    (   { memberchk(Path, Paths) }
    ->  []
    ;   file(Content, load(Module, Files, [Path|Paths]))
    ).
directive(Goal, load(Module, _, _)) -->
    { once(Module:Goal) }.

loads(include(File), File).
loads(consult(File), File).
loads(ensure_loaded(File), File).
loads(use_module(File), File).
loads(use_module(File, _), File).
loads([File], File).

% After a mistake, each later line is tried. Only the first of a run of unreadable lines is reported.
statements([], _, _, _) -->
    !.
statements([Code|Codes], Offset, Module, State) -->
    { code_type(Code, space) },
    !,
    { Next is Offset + 1 },
    statements(Codes, Next, Module, State).
statements(Codes, Offset, Module, State) -->
    { outcome(Module, Codes, Outcome) },
    (   { Outcome = read(Term, Rest),
          acyclic_term(Term),
          consumed(Codes, Rest, Offset, Next),
          Next > Offset
        }
    ->  yielded(Offset, Term),
        statements(Rest, Next, Module, read)
    ;   (   { Outcome = thrown(Message) }
        ->  [thrown-[Offset, Message]]
        ;   { State == read }
        ->  [unread-[Offset]]
        ;   []
        ),
        (   { Outcome \= thrown(_),
              append(Line, [0'\n|Rest], Codes)
            }
        ->  { length(Line, Length),
              Next is Offset + Length + 1
            },
            statements(Rest, Next, Module, lost)
        ;   []
        )
    ).

outcome(Module, Codes, Outcome) :-
    catch(( Module:transfer_term(Term, Codes, Rest) -> Outcome = read(Term, Rest) ; Outcome = failed ),
          Fault,
          ( fault_text(Fault, Module, Message), Outcome = thrown(Message) )).

fault_text(error(resource_error(_), _), _, "it ran out of memory; is a rule left-recursive?") :-
    !.
fault_text(error(existence_error(procedure, Module:Indicator), _), Module, Message) :-
    !,
    format(string(Message), "~q is not defined", [Indicator]).
fault_text(Fault, _, Message) :-
    message_text(Fault, Message).

% Rest is nearly always a tail of Codes, and then there is no need to measure what is left of the file.
consumed(Codes, Rest, Offset, Next) :-
    (   same_term(Codes, Rest)
    ->  Next = Offset
    ;   Codes = [_|Tail]
    ->  After is Offset + 1,
        consumed(Tail, Rest, After, Next)
    ;   is_list(Rest),
        length(Rest, Left),
        Next is Offset - Left
    ).

yielded(Offset, Term) -->
    (   { Term == end_of_file }
    ->  []
    ;   { is_list(Term) }
    ->  foldl(yielded(Offset), Term)
    ;   { copy_term(Term, Named, _),
          term_singletons(Named, Singletons),
          maplist(=('$VAR'('_')), Singletons),
          numbervars(Named, 0, _, [functor_name('$VAR')]),
          mapsubterms(numbered, Named, Ground)
        },
        [term-[Offset, Ground]]
    ).

numbered('$VAR'(Number), '$VAR'(Name)) :-
    integer(Number),
    format(atom(Name), "V__~d", [Number]).

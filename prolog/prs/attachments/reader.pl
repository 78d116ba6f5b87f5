:- module(prs_code_reader,
          [ read_code/2                 % +Bundle, -Items
          ]).
:- encoding(utf8).
:- use_module(library(apply), [exclude/3, foldl/4]).
:- use_module(library(error), [is_of_type/2, must_be/2]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(modules), [in_temporary_module/3]).
:- autoload(library(prolog_xref), [xref_public_list/3]).
:- use_module('../../replies', [message_text/2]).
:- use_module(allowed, [computing_library/1]).

/** <module> Code files as terms

Nothing of an untrusted or inert file runs here. Python hands over a Bundle, a list of

  - `trusted`, if the rules are the operator's;
  - `inert`, if they are only being looked at: no condition is called, and no library is loaded;
  - entry(Path), a file that the rules name;
  - file(Path, Text);
  - link(Path, Name, Other): what the file Path calls Name is the file Other.

A Unit is `main`, or the path of a helper file that has a module line.
*/

:- thread_local seen/2, exported/2.

%!  read_code(+Bundle:list, -Items:list(pair)) is det.
%
%   Each item is What-in(Path, Offset), in the order of loading. What is clause(Unit, Clause),
%   declared(Unit, Name/Arity), directive(Unit, Goal), initialization(Unit, Goal), module(Unit, Name),
%   import(Unit, From, Name/Arity), provided(Unit, Name/Arity), pattern(Head), needs(Name) for a file that
%   Bundle lacks, error(Message) or warning(Message).

read_code(Bundle, Items) :-
    findall(Path, member(entry(Path), Bundle), Paths),
    call_cleanup(in_temporary_module(Syntax, op(1150, fx, Syntax:mode), entries(Paths, Bundle, Syntax, Items)),
                 ( retractall(seen(_, _)), retractall(exported(_, _)) )).

entries(Paths, Bundle, Syntax, Items) :-
    ( memberchk(trusted, Bundle) -> Trusted = true ; Trusted = false ),
    State = _{bundle:Bundle, syntax:Syntax, trusted:Trusted, unit:main, entry:true},
    foldl(file(State), Paths, Items, []).

file(State, Path) -->
    (   { get_dict(unit, State, Unit), \+ seen(Path, Unit), \+ exported(Path, _) }
    ->  { assertz(seen(Path, Unit)),
          get_dict(bundle, State, Bundle),
          memberchk(file(Path, Text), Bundle),
          open_string(Text, In),
          ( peek_string(In, 2, "#!") -> skip(In, 0'\n) ; true ),
          put_dict(_{path:Path, quotes:codes, branches:[]}, State, Start)
        },
        terms(In, Start),
        { close(In) }
    ;   []
    ).

terms(In, State0) -->
    { next_term(In, State0, Read, Offset),
      get_dict(path, State0, Path),
      Place = in(Path, Offset)
    },
    (   { Read == term(end_of_file) }
    ->  ( { get_dict(branches, State0, []) } -> [] ; [error("an `if` has no `endif`")-Place] )
    ;   taken(Read, Place, State0, State),
        terms(In, State)
    ).

next_term(In, State, Read, Offset) :-
    _{syntax:Syntax, quotes:Quotes} :< State,
    Options = [module(Syntax), double_quotes(Quotes), term_position(Position), quasi_quotations(Quotations)],
    character_count(In, Before),
    catch(read_term(In, Term, Options), error(syntax_error(What), Where), true),
    (   nonvar(What)
    ->  ( Where = stream(_, _, _, At) -> Offset is max(At, Before) ; Offset = Before ),
        Read = fault(error(syntax_error(What), _))
    ;   stream_position_data(char_count, Position, Offset),
        ( Quotations == [] -> Read = term(Term) ; Read = fault(error(domain_error(term, quasi_quotation), _)) )
    ).

taken(Read, Place, State0, State, Items, Rest) :-
    catch(( ( Read = fault(Fault) -> throw(Fault) ; Read = term(Term) ),
            term(Term, Place, State0, State, Found, [])
          ),
          error(Formal, Context),
          ( message_text(error(Formal, Context), Message),
            State = State0,
            ( skipping(State) -> Found = [] ; Found = [error(Message)-Place] )
          )),
    ( get_dict(branches, State, [unknown|_]) -> exclude(doubtful, Found, Kept) ; Kept = Found ),
    append(Kept, Rest, Items).

% A branch that may be meant for another Prolog can define predicates, but is not blamed for anything.
doubtful(Item-_) :-
    memberchk(Item, [error(_), warning(_), needs(_), directive(_, _), initialization(_, _)]).

term(Term, Place, State0, State) -->
    { must_be(callable, Term), get_dict(unit, State0, Unit) },
    (   { Term = (:- Goal),
          nonvar(Goal),
          _{trusted:true, branches:Before} :< State0,
          branch(Goal, State0, Before, After)
        }
    ->  { put_dict(branches, State0, After, State) }
    ;   { skipping(State0) }
    ->  { State = State0 }
    ;   { Term = (:- Goal) ; Term = (?- Goal) }
    ->  directive(Goal, Place, State0, State)
    ;   { ( Term = (_ --> _) -> dcg_translate_rule(Term, Clause) ; Clause = Term ), State = State0 },
        [clause(Unit, Clause)-Place]
    ).

% Conditional compilation. Each open `if` is `on`, `waiting` for a true condition, or `over`. In an inert file it
% is `unknown`, and all its branches are read.
branch(if(Goal), State, Open, [Now|Open]) :-
    ( skipping(State) -> Now = over ; condition(Goal, State, Now) ).
branch(elif(Goal), State, [Was|Open], [Now|Open]) :-
    ( memberchk(Was, [waiting, unknown]) -> condition(Goal, State, Now) ; Now = over ).
branch(else, State, Before, After) :-
    branch(elif(true), State, Before, After).
branch(endif, _, [_|Open], Open).

condition(Goal, State, Now) :-
    get_dict(syntax, State, Syntax),
    ( inert(State) -> Now = unknown ; call(Syntax:Goal) -> Now = on ; Now = waiting ).

inert(State) :-
    get_dict(bundle, State, Bundle),
    memberchk(inert, Bundle).

skipping(State) :-
    get_dict(branches, State, [Now|_]),
    memberchk(Now, [waiting, over]).

directive(Goal, Place, State0, State) -->
    { must_be(callable, Goal), get_dict(unit, State0, Unit) },
    (   { Goal = (First, Second) },
        { nonvar(First), declaration(First, _) }
    ->  directive(First, Place, State0, State1),
        directive(Second, Place, State1, State)
    ;   { declaration(Goal, Meaning) }
    ->  declare(Meaning, Unit, Place, State0, State)
    ;   [directive(Unit, Goal)-Place],
        { State = State0 }
    ).

declaration(module(Name, Exports), module(Name, Exports)).
declaration(op(Priority, Type, Names), op(Priority, Type, Names)).
declaration(set_prolog_flag(Flag, Value), quotes(Value)) :- Flag == double_quotes.
declaration(dynamic(Specs), dynamic(Specs)).
declaration(initialization(Goal), initialization(Goal)).
declaration([File|Files], load([File|Files], all)).
declaration(use_module(File, Imports), load(File, Imports)).
declaration(Goal, Meaning) :-
    compound(Goal),
    compound_name_arguments(Goal, Name, [Argument]),
    (   memberchk(Name, [use_module, ensure_loaded, consult, reconsult, compile, include, load_files])
    ->  Meaning = load(Argument, all)
    ;   memberchk(Name, [discontiguous, encoding, mode, public, style_check])
    ->  Meaning = nothing
    ;   memberchk(Name, [assert, asserta, assertz]),
        ( subsumes_term(user:_, Argument) -> Argument = _:Fact ; Fact = Argument ),
        subsumes_term(instantiation_pattern(_), Fact),
        Fact = instantiation_pattern(Head),
        Meaning = pattern(Head)
    ).

declare(nothing, _, _, State, State) --> [].
declare(initialization(Goal), Unit, Place, State, State) -->
    [initialization(Unit, Goal)-Place].
declare(quotes(Value), _, _, State0, State) -->
    { must_be(atom, Value),
      must_be(oneof([codes, chars, atom, string]), Value),
      put_dict(quotes, State0, Value, State)
    }.
declare(op(Priority, Type, Names), _, _, State, State) -->
    { operator(State, op(Priority, Type, Names)) }.
declare(pattern(Head), _, Place, State, State) -->
    (   { callable(Head), Head =.. [_|Modes], ground(Modes) },
        { forall(member(Mode, Modes), memberchk(Mode, [+, -, ?])) }
    ->  [pattern(Head)-Place]
    ;   [error("an instantiation pattern has + or - for each argument")-Place]
    ).
declare(dynamic(Specs), Unit, Place, State, State) -->
    (   { forall(listed(Specs, Spec), indicator(Spec, _)) }
    ->  findall(declared(Unit, Indicator)-Place, ( listed(Specs, Spec), indicator(Spec, Indicator) ))
    ;   [directive(Unit, dynamic(Specs))-Place]
    ).
declare(module(Name, Exports), Outer, Place, State0, State) -->
    { must_be(atom, Name),
      must_be(list, Exports),
      forall(member(op(Priority, Type, Names), Exports), operator(State0, op(Priority, Type, Names))),
      (   _{entry:false, path:Unit} :< State0
      ->  assertz(exported(Unit, Exports))
      ;   Unit = Outer
      ),
      put_dict(unit, State0, Unit, State)
    },
    [module(Unit, Name)-Place].
declare(load(Files, Imports), Unit, Place, State, State) -->
    { findall(File, listed(Files, File), Each) },
    foldl(load(Imports, Unit, Place, State), Each).

operator(State, op(Priority, Type, Names)) :-
    get_dict(syntax, State, Syntax),
    forall(listed(Names, Written),
           ( ( subsumes_term(user:_, Written) -> Written = _:Name ; Name = Written ),
             must_be(atom, Name),
             op(Priority, Type, Syntax:Name)
           )).

listed(Items, Item) :-
    (   is_list(Items)
    ->  member(Item, Items)
    ;   subsumes_term((_, _), Items)
    ->  Items = (First, Second),
        ( listed(First, Item) ; listed(Second, Item) )
    ;   Item = Items
    ).

indicator(Spec, Name/Arity) :-
    ground(Spec),
    ( Spec = Name/Written, Extra = 0 ; Spec = Name//Written, Extra = 2 ),
    atom(Name),
    integer(Written),
    between(0, 1000, Written),
    Arity is Written + Extra.

load(Imports, Unit, Place, State, File) -->
    { must_be(ground, File), _{bundle:Bundle, path:Path, trusted:Trusted} :< State },
    (   { File = library(Library), computing_library(Library) }
    ->  []
    ;   { file_name(File, Name) }
    ->  (   { memberchk(link(Path, Name, Other), Bundle) }
        ->  { put_dict(entry, State, false, Inner) },
            file(Inner, Other),
            findall(import(Unit, Other, Indicator)-Place, imported(Other, Imports, Indicator))
        ;   [needs(Name)-Place]
        )
    ;   { Trusted == true }
    ->  library(File, Imports, Unit, Place, State)
    ;   [directive(Unit, use_module(File))-Place]
    ).

file_name(File, Name) :-
    (   File = Folder/Base
    ->  file_name(Folder, Start),
        atom(Base),
        atomic_list_concat([Start, Base], /, Name)
    ;   ( atom(File) ; string(File) ; is_of_type(codes, File) )
    ->  atom_string(Name, File)
    ).

imported(Path, Imports, Indicator) :-
    exported(Path, Exports),
    member(Spec, Exports),
    indicator(Spec, Indicator),
    ( is_list(Imports) -> once(( member(Wanted, Imports), indicator(Wanted, Indicator) )) ; true ).

library(File, Imports, Unit, Place, State) -->
    (   { absolute_file_name(File, Found, [file_type(prolog), access(read), file_errors(fail)]) }
    ->  { library_exports(Found, State, Exports),
          ( Imports == all -> Goal = ensure_loaded(File) ; Goal = use_module(File, Imports) )
        },
        [directive(Unit, Goal)-Place],
        findall(provided(Unit, Indicator)-Place, ( member(Spec, Exports), indicator(Spec, Indicator) ))
    ;   { format(string(Message), "SWI-Prolog has no ~q", [File]) },
        [warning(Message)-Place]
    ).

% Also declares the library's operators. The cross-referencer calls the conditions of `if`, and an alias such as
% library('../x') can lead anywhere, so it is given only SWI-Prolog's own files.
library_exports(Found, State, Exports) :-
    inert(State),
    !,
    (   current_prolog_flag(home, Home),
        atom_concat(Home, /, Prefix),
        sub_atom(Found, 0, _, _, Prefix),
        xref_public_list(Found, Found, [exports(Exports), silent(true)])
    ->  forall(member(op(Priority, Type, Names), Exports), operator(State, op(Priority, Type, Names)))
    ;   Exports = []
    ).
library_exports(Found, State, Exports) :-
    get_dict(syntax, State, Syntax),
    load_files(Syntax:Found, [if(not_loaded), imports([op(_, _, _)])]),
    ( module_property(Module, file(Found)) -> module_property(Module, exports(Exports)) ; Exports = [] ).

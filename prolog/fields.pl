:- module(fields, []).
:- encoding(utf8).

/** <module> Named fields of records, resolved at load time

A record is a compound term whose arguments each have a fixed meaning. A module that loads this one
declares a record by writing the term with a name in the place of each argument:

    :- fields(store(size, entries, next)).

The goals on the left are then compiled as those on the right, so a name costs nothing at run time:

    field(store:size, Store, Size)              arg(1, Store, Size)
    set_field(store:size, Store, Size)          setarg(1, Store, Size)
    nb_set_field(store:size, Store, Size)       nb_setarg(1, Store, Size)
    nb_link_field(store:size, Store, Size)      nb_linkarg(1, Store, Size)
    field_position(store:next, Position)        Position = 3
    fields(store, Store, [size=S, next=N])      Store = store(S, _, N)

An unknown record or field is an error when the file is loaded. These goals are not predicates, so the
names must be written out in the source, and they cannot be passed to maplist/3 and its like as closures.

A record is named after its functor. Where the functor is short because it is read in bulk, give the record
a name of its own: `:- fields(item, i(kind, readings))`.

Declaring `store` defines the fact store_record/1. To share the record with other modules, export that
predicate. Modules that do not load this one, such as users' attachments, are compiled as they are written.

library(record) is not used because each of its accessors is a call of a predicate. This module loads no
library at all, since it is part of every start-up.
*/

:- multifile system:term_expansion/2, system:goal_expansion/2.

% Module is being loaded, and has itself asked for this module.
client(Module) :-
    prolog_load_context(module, Module),
    module_property(fields, file(File)),
    source_file_property(File, load_context(Module, _, _)),
    !.

declaration(Record, Template, Fact) :-
    compound_name_arguments(Template, _, Names),
    (   forall(arg(_, Template, Name), atom(Name)),
        all_different(Names)
    ->  record_fact(Record, Template, Fact)
    ;   throw(error(domain_error(distinct_field_names, Template), _))
    ).

record_fact(Record, Template, Fact) :-
    atom_concat(Record, '_record', Name),
    Fact =.. [Name, Template].

template(Module, Record, Template) :-
    (   atom(Record),
        record_fact(Record, Template, Fact),
        functor(Fact, Name, Arity),
        current_predicate(Module:Name/Arity),
        call(Module:Fact)
    ->  true
    ;   throw(error(existence_error(record, Record), _))
    ).

position(Module, Field, Position) :-
    (   nonvar(Field),
        Field = Record:Name,
        atom(Name),
        template(Module, Record, Template),
        arg(Position, Template, Name)
    ->  true
    ;   throw(error(existence_error(field, Field), _))
    ).

% Fails if the module being loaded is not a client, which leaves its goal as it is.
position(Field, Position) :-
    client(Module),
    position(Module, Field, Position).

pattern(Record, Values, Pattern) :-
    client(Module),
    template(Module, Record, Template),
    functor(Template, Functor, Arity),
    functor(Pattern, Functor, Arity),
    (   is_list(Values),
        fill(Values, Module, Record, Pattern, Names),
        all_different(Names)
    ->  true
    ;   throw(error(domain_error(field_values, Values), _))
    ).

fill([], _, _, _, []).
fill([Name=Value|Values], Module, Record, Pattern, [Name|Names]) :-
    position(Module, Record:Name, Position),
    arg(Position, Pattern, Value),
    fill(Values, Module, Record, Pattern, Names).

all_different(Names) :-
    sort(Names, Distinct),
    length(Names, Count),
    length(Distinct, Count).

system:term_expansion((:- fields(Template)), Fact) :-
    client(_),
    functor(Template, Record, _),
    declaration(Record, Template, Fact).
system:term_expansion((:- fields(Record, Template)), Fact) :-
    client(_),
    declaration(Record, Template, Fact).

system:goal_expansion(field(Field, Term, Value), arg(Position, Term, Value)) :-
    position(Field, Position).
system:goal_expansion(set_field(Field, Term, Value), setarg(Position, Term, Value)) :-
    position(Field, Position).
system:goal_expansion(nb_set_field(Field, Term, Value), nb_setarg(Position, Term, Value)) :-
    position(Field, Position).
system:goal_expansion(nb_link_field(Field, Term, Value), nb_linkarg(Position, Term, Value)) :-
    position(Field, Position).
system:goal_expansion(field_position(Field, Value), Value = Position) :-
    position(Field, Position).
system:goal_expansion(fields(Record, Term, Values), Term = Pattern) :-
    pattern(Record, Values, Pattern).

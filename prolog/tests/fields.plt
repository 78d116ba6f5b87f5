:- encoding(utf8).
:- use_module('../fields').

:- dynamic listening/0, heard/1.
:- multifile user:message_hook/3.

user:message_hook(error(Error, _), error, _) :-
    listening,
    assertz(heard(Error)).

% Load Text as the body of a new module. Errors are those that loading it would have printed.
load_module(Text, Module, Errors) :-
    gensym(sample, Module),
    format(string(Source), ":- module(~q, []). ~w", [Module, Text]),
    setup_call_cleanup(( open_string(Source, Stream), assertz(listening) ),
                       load_files(Module, [stream(Stream)]),
                       ( retractall(listening), close(Stream) )),
    findall(Error, retract(heard(Error)), Errors).

load_client(Text, Module, Errors) :-
    module_property(fields, file(File)),
    format(string(Source), ":- use_module(~q). :- fields(box(size, items)). ~w", [File, Text]),
    load_module(Source, Module, Errors).

compiles_as(Named, Plain) :-
    format(string(Text), "named(B, V) :- ~w. plain(B, V) :- ~w.", [Named, Plain]),
    load_client(Text, Module, []),
    clause(Module:named(B1, V1), Body1),
    clause(Module:plain(B2, V2), Body2),
    B1-V1-Body1 =@= B2-V2-Body2.

:- begin_tests(fields).

test(names_compile_to_positions,
     forall(member(Named-Plain,
                   [ "field(box:items, B, V)"-"arg(2, B, V)",
                     "set_field(box:size, B, V)"-"setarg(1, B, V)",
                     "nb_set_field(box:items, B, V)"-"nb_setarg(2, B, V)",
                     "nb_link_field(box:items, B, V)"-"nb_linkarg(2, B, V)",
                     "field_position(box:items, V), call(B)"-"V = 2, call(B)",
                     "fields(box, B, [items=V])"-"B = box(_, V)"
                   ]))) :-
    compiles_as(Named, Plain).

test(a_mistake_is_a_load_error,
     [ forall(member(Text-Error,
                     [ "p(B) :- field(box:colour, B, _)."-existence_error(field, box:colour),
                       "p(B) :- field(bag:size, B, _)."-existence_error(record, bag),
                       "p(B, F) :- field(box:F, B, _)."-existence_error(field, box:_),
                       "p(B) :- fields(box, B, [colour=1])."-existence_error(field, box:colour),
                       "p(B) :- fields(box, B, [size=1, size=1])."-domain_error(field_values, _),
                       ":- fields(pair(a, a))."-domain_error(distinct_field_names, _)
                     ])),
       true(Errors = [Error])
     ]) :-
    load_client(Text, _, Errors).

test(a_record_may_have_a_name_of_its_own, Item == i(word, 2)) :-
    load_client(":- fields(item, i(kind, size)). p(I) :- fields(item, I, [size=2, kind=word]).", Module, []),
    Module:p(Item).

test(other_modules_keep_their_own_predicates, Value == own) :-
    load_module("field(_, _, own). p(V) :- field(box:size, box(1, 2), V).", Module, []),
    Module:p(Value).

test(a_record_is_private_to_its_module, Errors == [existence_error(record, bag)]) :-
    load_client(":- fields(bag(size)).", _, []),
    load_client("p(B) :- field(bag:size, B, _).", _, Errors).

test(an_exported_record_is_shared, Size == 3) :-
    load_client(":- fields(bag(items, size)). :- export(bag_record/1).", Owner, []),
    format(string(Text), ":- import(~q:bag_record/1). p(B, S) :- field(bag:size, B, S).", [Owner]),
    load_client(Text, Module, []),
    Module:p(bag([], 3), Size).

:- end_tests(fields).

:- use_module(library(plunit)).
:- use_module(library(readutil), [read_file_to_string/3]).
:- use_module('../prs/databases').

:- begin_tests(databases).

spooled(Text, Records, Reply) :-
    tmp_file_stream(text, Source, Stream),
    write(Stream, Text),
    close(Stream),
    tmp_file(records, Target),
    spool(Target, 3, Source, Reply),
    read_file_to_string(Target, Records, []).

test(values_are_plain, Records-Reply == "record\tnoun\t3\t'03'\ta\n"-"") :-
    spooled(":- dynamic noun/3. noun('3', '03', \"a\").", Records, Reply).

test(a_mistake_has_its_place, Reply == "mistake\t\"a record has at most 3 arguments\"\t2\t3\n") :-
    spooled("n(a).\n  n(a, b, c, d).", _, Reply).

:- end_tests(databases).

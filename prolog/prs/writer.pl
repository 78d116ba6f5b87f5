:- module(prs_writer,
          [ write_structure/5,          % +Format, +Settings, +Facts, +Carried, +Readings
            write_head/6,               % +Format, +Settings, +Facts, +Carried, +Readings, -Layout
            write_body/3,               % +Format, +Carried, +Layout
            reading_texts/5,            % +Format, +Carried, +Layout, +Assignments, -Texts
            in_order/2                  % +Facts0, -Facts
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/4, maplist/2, maplist/3, maplist/4]).
:- use_module(library(assoc), [ord_list_to_assoc/2, get_assoc/3]).
:- use_module(library(lists), [append/2, append/3, member/2, nth0/3]).
:- use_module(library(pairs)).
:- autoload(library(solution_sequences), [limit/2]).
:- use_module('../replies').
:- use_module(choices).
:- use_module(clashes).
:- use_module(contexts).
:- use_module(expressions).
:- use_module(fstructure).
:- use_module(nogoods).
:- use_module(notes).
:- use_module(semforms).
:- use_module(values).

/** <module> Writing the result

Prolog writes XLE's two formats itself. For the others it writes `choice` and `fact` records, and Python does
the rest.
*/

%!  write_structure(+Format, +Settings:dict, +Facts:pairs, +Carried, +Readings) is det.
%
%   Format is `fs`, `xfr` or `records`. Readings is how many readings to unpack as well, or `none`.

write_structure(Format, Settings, Facts, Carried, Readings) :-
    write_head(Format, Settings, Facts, Carried, Readings, Layout),
    write_body(Format, Carried, Layout).

%!  write_head(+Format, +Settings:dict, +Facts:pairs, +Carried, +Readings, -Layout) is det.
%!  write_body(+Format, +Carried, +Layout) is det.
%
%   The two halves of write_structure/5: the records about the readings, and the structure itself.

write_head(Format, Settings, Facts0, Carried, Readings, layout(Facts, Sections, Notes, Contexts, Choices, Count)) :-
    in_order(Facts0, Facts),
    sections(Format, Facts, Carried, Sections),
    written_notes(Format, Carried, Notes),
    append([Notes|Sections], Pairs),
    pairs_values(Pairs, Uses),
    sort(Uses, Contexts),
    (   get_dict(prune_final_choice_space, Settings, 1)
    ->  needed_choices(Contexts, Choices)
    ;   choices(Choices)
    ),
    (   no_readings
    ->  Count = 0
    ;   count_readings(Choices, Count)
    ),
    format("solutions\t~16r~n", [Count]),
    write_readings(Readings, Choices, Facts).

write_body(Format, Carried, layout(_, Sections, Notes, Contexts, Choices, Count)) :-
    ( Format == records -> Style = plain ; Style = prolog ),
    describe(Style, Choices, Contexts, Declarations, Definitions0, Table),
    spelt_notes(Notes, Table, Selections, Traces),
    (   Count == 0
    ->  Definitions = [select(0, 1)]
    ;   append(Definitions0, Selections, Definitions)
    ),
    maplist(context_text(Style), Table, Texts),
    ord_list_to_assoc(Texts, Spelling),
    ( Count == 0 -> true ; check_values(Format, Sections, all) ),
    ( Format == records -> true ; begin_output ),
    write_format(Format, Sections, Carried, space(Declarations, Definitions, Spelling, Count, Traces)).

check_values(Format, [Facts|_], Written) :-
    ( Format == fs -> report_clashes(Facts, Written) ; true ).

%!  reading_texts(+Format, +Carried, +Layout, +Assignments:list, -Texts:list(string)) is det.
%
%   Some readings, each as a structure in `fs` or `xfr`. What they share is spelt once, and then stands in
%   their sections as a string.

reading_texts(Format, Carried, layout(_, Sections, Notes, Contexts, _, _), Assignments, Texts) :-
    check_values(Format, Sections, Assignments),
    maplist(holders(Assignments), Contexts, Table),
    ord_list_to_assoc(Table, Holders),
    ord_list_to_assoc([1-"cf(1,"], Spelling),
    (   Format == fs
    ->  Writers = [write_as(fact, Spelling), write_as(hidden, Spelling), write_pair(Spelling)]
    ;   Writers = [write_pair(Spelling), write_pair(Spelling), write_pair(Spelling)]
    ),
    maplist(passages(Holders), Writers, Sections, Passages),
    findall(Text,
            ( nth0(Bit, Assignments, Assignment),
              maplist(passages_of(Bit), Passages, Own),
              findall(trace(Id, Part)-1, ( member(trace(Id, Part)-In, Notes), holds(In, Assignment) ), Traced),
              spelt_notes(Traced, [1-1], _, Traces),
              with_output_to(string(Text), write_format(Format, Own, Carried, space([], [], Spelling, 1, Traces)))
            ),
            Texts).

% Bits says which of the readings have a context.
holders(Assignments, Context, Context-Bits) :-
    foldl(holder(Context), Assignments, 0-1, Bits-_).

holder(Context, Assignment, Bits0-Bit, Bits-Next) :-
    ( holds(Context, Assignment) -> Bits is Bits0 + Bit ; Bits = Bits0 ),
    Next is Bit << 1.

passages(Holders, Writer, Pairs, Passages) :-
    findall(Bits-(Term-1), ( member(Term-Context, Pairs), get_assoc(Context, Holders, Bits), Bits > 0 ), Held),
    group_pairs_by_key(Held, Runs),
    maplist(passage(Writer), Runs, Passages).

passage(Writer, Bits-Pairs, Bits-Text) :-
    with_output_to(string(Text), write_items(Pairs, '', Writer)).

passages_of(Bit, Passages, Own) :-
    findall(Text, ( member(Bits-Text, Passages), getbit(Bits, Bit) =:= 1 ), Texts),
    (   Texts == []
    ->  Own = []
    ;   with_output_to(string(Joined), write_items(Texts, '', write)),
        Own = [Joined]
    ).

write_as(Tag, Spelling, Pair) :-
    write_constraint(Spelling, Tag-Pair).

%!  in_order(+Facts0:pairs, -Facts:pairs) is det.
%
%   Facts about one node stay together, and a repeated fact is merged.

in_order(Pairs0, Pairs) :-
    keyed(Pairs0, Keyed),
    sort(Keyed, Sorted),
    merged(Sorted, Pairs).

keyed([], []).
keyed([Pair|Pairs], [Key-Pair|Keyed]) :-
    Pair = Fact-_,
    (   compound(Fact),
        arg(1, Fact, First)
    ->  Key = First
    ;   Key = Fact
    ),
    keyed(Pairs, Keyed).

merged([], []).
merged([_-(Fact-Context)|Keyed0], Pairs0) :-
    (   Keyed0 = [Key-(Next-Other)|Keyed],
        Next == Fact
    ->  or(Context, Other, Either),
        merged([Key-(Fact-Either)|Keyed], Pairs0)
    ;   Pairs0 = [Fact-Context|Pairs],
        merged(Keyed0, Pairs)
    ).

sections(records, Facts, _, [Facts]).
sections(xfr, Facts, carried(_, _, Hidden0, Tree0, _), [Facts, Hidden, Tree]) :-
    in_order(Hidden0, Hidden),
    in_order(Tree0, Tree).
sections(fs, Facts0, carried(_, _, Hidden0, Tree0, _), [Facts, Hidden, Tree]) :-
    join_semforms(Facts0, Hidden0-Tree0, Joined),
    in_order(Joined, Facts),
    in_order(Hidden0, Hidden),
    in_order(Tree0, Tree).

written_notes(records, _, []).
written_notes(xfr, carried(_, _, _, _, Notes), Notes).
written_notes(fs, carried(_, _, _, _, Notes), Selections) :-
    selections(Notes, Selections).

write_readings(none, _, _) :- !.
write_readings(Most, Choices, Facts) :-
    forall(limit(Most, ( \+ no_readings, reading(Choices, Assignment) )),
           ( findall(Fact, ( member(Fact-Context, Facts), holds(Context, Assignment) ), Reading),
             record(reading, Reading)
           )).

% What each fact of a context starts with. Facts are many, and write/1 is twice as fast as format/2.
context_text(plain, Context-Expression, Context-Text) :-
    format(string(Text), "fact\t~k\t", [Expression]).
context_text(prolog, Context-Expression, Context-Text) :-
    format(string(Text), "cf(~w,", [Expression]).

write_format(records, [Facts], _, space(Declarations, _, Spelling, _, _)) :-
    forall(member(choice(Names, Expression), Declarations), record(choice, [Expression|Names])),
    write_terms(Facts, Spelling, '', '\n', '\n').
write_format(fs, [Facts, Hidden, Tree], carried(Sentence, Properties, _, _, _), Space) :-
    Space = space(Declarations, Definitions, Spelling, _, _),
    format("% -*- coding: utf-8 -*-~n~nfstructure("),
    write_value(Sentence),
    section("Properties", write_property, Properties),
    section("Choices", write, Declarations),
    section("Equivalences", write, Definitions),
    maplist(tagged(fact), Facts, Shown),
    maplist(tagged(hidden), Hidden, Others),
    append(Shown, Others, Constraints),
    section("Constraints", write_constraint(Spelling), Constraints),
    heading("C-Structure"),
    write_pairs(Tree, Spelling),
    format(").~n").
write_format(xfr, [Facts, Hidden, Tree], carried(Sentence, Properties, _, _, _), Space) :-
    Space = space(Declarations, Definitions, Spelling, Count, Traces),
    format("% -*- coding: utf-8 -*-~n~nxfr(~n\t% Choices:~n"),
    write_list(write, Declarations),
    section("Equivalences", write, Definitions),
    section("Equalities", write, []),
    heading("Facts"),
    write_pairs(Facts, Spelling),
    findall(Item,
            (   Item = term(number_of_solutions(Count))
            ;   Sentence \== '', Item = term(sentence(Sentence))
            ;   member(Property, Properties), Item = term(Property)
            ;   Hidden \== [], Item = pairs(constraints, Hidden)
            ;   Tree \== [], Item = pairs(cstructure, Tree)
            ;   member(Item, Traces)
            ),
            Documentation),
    section("Documentation", write_documentation(Spelling), Documentation),
    format(").~n").

write_pairs([], _) :-
    write('\t[\n\t]').
write_pairs([Pair|Pairs], Spelling) :-
    (   string(Pair)
    ->  write_list(write, [Pair])
    ;   write_terms([Pair|Pairs], Spelling, '\t[\n\t', '),\n\t', ')\n\t]')
    ).

% Writes each term after the text of its context. All that stands between two terms is written at once, and is
% only worked out again when the context changes.
write_terms([], _, _, _, _).
write_terms([Term-Context|Pairs], Spelling, Start, Separator, End) :-
    get_assoc(Context, Spelling, Text),
    write(Start),
    write(Text),
    write_canonical(Term),
    (   Pairs = [_-Context|_]
    ->  string_concat(Separator, Text, Between),
        write_alike(Pairs, Context, Between, Others)
    ;   Others = Pairs
    ),
    (   Others == []
    ->  write(End)
    ;   write_terms(Others, Spelling, Separator, Separator, End)
    ).

write_alike(Pairs0, Context, Between, Others) :-
    (   Pairs0 = [Term-Context|Pairs]
    ->  write(Between),
        write_canonical(Term),
        write_alike(Pairs, Context, Between, Others)
    ;   Others = Pairs0
    ).

tagged(Tag, Pair, Tag-Pair).

section(Title, Writer, Items) :-
    heading(Title),
    write_list(Writer, Items).

heading(Title) :-
    format(",~n\t% ~w:~n", [Title]).

write_list(Writer, Items) :-
    write('\t['),
    write_items(Items, '\n\t', Writer),
    write('\n\t]').

write_items([], _, _).
write_items([Item|Items], Separator, Writer) :-
    write(Separator),
    call(Writer, Item),
    write_items(Items, ',\n\t', Writer).

write_pair(Spelling, Term-Context) :-
    get_assoc(Context, Spelling, Text),
    write(Text),
    write_canonical(Term),
    put_char(')').

write_documentation(_, term(Term)) :-
    !,
    write_canonical(Term).
write_documentation(_, trace(application(Rule, Number, Left, Right), Matched, Applied)) :-
    !,
    format("'$rule_trace'(~k,~k,~k,~k,~w,~w)", [Rule, Number, Left, Right, Matched, Applied]).
write_documentation(Spelling, pairs(Name, Pairs)) :-
    format("~w(~n", [Name]),
    write_pairs(Pairs, Spelling),
    write(')').

write_property(Property) :-
    (   compound(Property),
        compound_name_arguments(Property, Name, [Value]),
        atom(Value)
    ->  write_quoted(Name),
        write('('),
        write_quoted(Value),
        write(')')
    ;   write_canonical(Property)
    ).

write_constraint(_, _-Text) :-
    string(Text),
    !,
    write(Text).
write_constraint(Spelling, Tag-(Term-Context)) :-
    (   Tag == hidden,
        Term \= proj(_, _, _),
        Term \= subsume(_, _)
    ->  write_pair(Spelling, Term-Context)
    ;   get_assoc(Context, Spelling, Text),
        fact_constraint(Term, Constraint),
        write_fact(Constraint, Text)
    ).

write_fact(eq(attr(null, '$unconvertible_attribute'), Fact), Text) :-
    !,
    format("~weq(attr(null,'$unconvertible_attribute'),~k))", [Text, Fact]).
write_fact(eq(Path, Value), Text) :-
    compound(Path),
    compound_name_arguments(Path, Kind, [Node, Name]),
    opening(Kind, Opening),
    !,
    write(Text),
    write(Opening),
    write_canonical(Node),
    put_char(','),
    write_value(Name),
    write('),'),
    write_value(Value),
    write('))').
write_fact(Relation, Text) :-
    Relation =.. [Name, A, B],
    format("~w~w(", [Text, Name]),
    write_value(A),
    write(','),
    write_value(B),
    write('))').

opening(attr, 'eq(attr(').
opening(proj, 'eq(proj(').

write_value(Value) :-
    (   ( atom(Value) ; number(Value) )
    ->  write_quoted(Value)
    ;   Value = semform(Word, Id, Arguments, Nonarguments),
        is_list(Arguments),
        is_list(Nonarguments)
    ->  write('semform('),
        write_value(Word),
        format(",~k,[", [Id]),
        write_values(Arguments),
        write('],['),
        write_values(Nonarguments),
        write('])')
    ;   write_canonical(Value)
    ).

write_values([]).
write_values([Value|Values]) :-
    write_value(Value),
    ( Values == [] -> true ; write(',') ),
    write_values(Values).

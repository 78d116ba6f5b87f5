:- module(prs_search,
          [ search/5,                   % +Chain, +Request, +Timeout, +Text, -Reply
            search_excerpts/5           % +Chain, +Request, +Timeout, +Text, -Reply
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/4, maplist/2, maplist/4]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [append/2, append/3, member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_keys_values/3]).
:- use_module('../bridge', [within/2]).
:- use_module('../replies').
:- use_module(anchors).
:- use_module(attribute_names, [lower_names/5]).
:- use_module(chain, [blaming/1, in_choice_space/2, shown_facts/5]).
:- use_module(choices, [any_of/2, choices/1, count_readings_in/3]).
:- use_module(composition, [compose_facts/4]).
:- use_module(databases, [remembering_lookups/1]).
:- use_module(excerpts, [excerpt_facts/3]).
:- use_module(expressions, [describe/6]).
:- use_module(history, [open_history/1]).
:- use_module(journal).
:- use_module(matching, []).
:- use_module(nogoods, [no_readings/0]).
:- use_module(reader).
:- use_module(store).

/** <module> Finding the matches of a pattern

A pattern is compiled as the only rule of a rule set, with match(Values) as its right side. That rule is matched and
never applied. Matches with the same Values are one match, which holds in all their readings.

The reply has, for each structure:

  - `warning` records;
  - if the request has `lists: true`, a `match` record for each match, with its values and then its facts. One that
    only some readings have comes after a record `in`, with its context and the number of those readings;
  - if the request has `anchors: true`, the records of anchors.pl;
  - `done`, with the number of matches and the number of readings; or `whole`, if an excerpt went wrong.
*/

%!  search(+Chain:list, +Request:dict, +Timeout, +Text:string, -Reply:string) is det.
%
%   Search one structure. Chain is [Module-Options].

search([Rules-Options], Request, Timeout, Text, Reply) :-
    put_dict(Options, Request, Settings),
    replying(Timeout, in_choice_space(Settings, structure(Rules, Settings, Text, Records)), Records, Reply).

%!  search_excerpts(+Chain:list, +Request:dict, +Timeout, +Text:string, -Reply:string) is det.
%
%   As search/5, for a list of the excerpts that excerpts.pl describes.

search_excerpts([Rules-_], Request, Timeout, Text, Reply) :-
    term_string(Excerpts, Text),
    replying(Timeout, remembering_lookups(excerpts(Excerpts, Rules, Request, Records)), Records, Reply).

% The records are written last, since attachments may print.
replying(Timeout, Goal, Records, Reply) :-
    setup_call_cleanup(clear_journal, blaming(within(Timeout, Goal)), clear_journal),
    with_output_to(string(Reply), forall(member(Tag-Fields, Records), record(Tag, Fields))).

structure(Rules, Settings, Text, Records) :-
    remember(input, Text),
    read_structure(Text, Settings, Read, Carried),
    shown_facts(Settings, Read, Carried, Given, _),
    compose_facts(Settings, Given, Composed, _),
    lower_names(Rules, Settings, Composed, Facts, _),
    matches(Rules, Settings, Facts, Matches),
    (   Matches \== [],
        get_dict(anchors, Settings, true)
    ->  anchor_index(Read, Carried, Index, Records, Rest)
    ;   Index = none,
        Records = Rest
    ),
    records(Matches, Settings, Index, Rest, []).

excerpts(Excerpts, Rules, Request, Records) :-
    findall(Own,
            (   member(Excerpt, Excerpts),
                clear_journal,
                catch(in_choice_space(Request, excerpt(Excerpt, Rules, Request, Own)), Fault, unless_late(Fault, Own))
            ),
            Lists),
    append(Lists, Records).

excerpt(e(Choices, Given, _, _), Rules, Request, Records) :-
    excerpt_facts(Choices, Given, Facts),
    matches(Rules, Request, Facts, Matches),
    records(Matches, Request, none, Records, []).

unless_late(Fault, [whole-[]]) :-
    (   fault_error(Fault, nowhere, xfer(timeout, _, _))
    ->  throw(Fault)
    ;   true
    ).

% Each of Matches is match(Values, Facts, Context).
matches(_, _, _, []) :-
    no_readings,
    !.
matches(Rules, Request, Facts, Matches) :-
    get_dict(max_facts, Request, Max),
    open_history([]),
    setup_call_cleanup(open_store(Rules, Max, Store), ways(Rules, Facts, Store, Max, Ways), close_store(Store)),
    keysort(Ways, Sorted),
    group_pairs_by_key(Sorted, Groups),
    merged(Groups, Matches).

% A variable without a value gets the string "_", which no fact can hold.
ways(Rules, Facts, Store, Max, Ways) :-
    load_facts(Facts, Store, _, []),
    running_rules(Rules),
    running(1),
    Rules:rule(1, Shape, Row, _),
    Count = count(0),
    findall(Values-(Used-Context),
            (   Rules:match(Shape, Row, Store, 1, Context, Plain, [add(match(Values))], Kept, _),
                count_match(Count, Max),
                append(Plain, Kept, Used),
                term_variables(Values, Unbound),
                maplist(=("_"), Unbound)
            ),
            Ways),
    running(none).

count_match(Count, Max) :-
    Count = count(Before),
    (   Before < Max
    ->  After is Before + 1,
        nb_setarg(1, Count, After)
    ;   raise(limit, nowhere, "too many matches in one sentence: the limit max_facts is ~d", [Max])
    ).

merged([], []).
merged([Values-Ways|Groups], [match(Values, Facts, Context)|Matches]) :-
    (   Ways = [Facts-Context]
    ->  true
    ;   pairs_keys_values(Ways, Lists, Contexts),
        append(Lists, All),
        sort(All, Facts),
        any_of(Contexts, Context)
    ),
    merged(Groups, Matches).

records(Matches, Request, Index) -->
    { warnings(Warnings),
      length(Matches, Count)
    },
    foldl(warning, Warnings),
    (   { Count > 0, get_dict(lists, Request, true) }
    ->  { readings(Matches, Readings, Table) },
        foldl(match_records(Table, Index), Matches),
        [done-[Count, Readings]]
    ;   [done-[Count, 1]]
    ).

warning(Message-Place) -->
    [warning-[Message, Place]].

% Table has the expression and the number of readings of each match's context.
readings(Matches, Readings, Table) :-
    choices(Choices),
    (   Choices == []
    ->  Readings = 1
    ;   findall(Context, member(match(_, _, Context), Matches), Used),
        sort([1|Used], Contexts),
        count_readings_in(Choices, Contexts, Counts),
        Counts = [Readings|_],
        describe(brief, Choices, Contexts, _, _, Expressions),
        maplist(entry, Expressions, Counts, Entries),
        list_to_assoc(Entries, Table)
    ).

entry(Context-Expression, Count, Context-[Expression, Count]).

match_records(Table, Index, match(Values, Facts, Context)) -->
    (   { Context == 1 }
    ->  []
    ;   { get_assoc(Context, Table, Fields) },
        [in-Fields]
    ),
    (   { Index == none }
    ->  []
    ;   anchors(Index, Values-Facts, Context)
    ),
    { append(Values, Facts, Terms) },
    [match-Terms].

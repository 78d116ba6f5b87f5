:- module(prs_excerpts,
          [ visible/3,                  % +Rules, +Text, -Reply
            excerpt_facts/3,            % +Choices, +Given, -Facts
            transfer_excerpts/5         % +Chain, +Request, +Timeout, +Text, -Reply
          ]).
:- encoding(utf8).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [last/2, member/2]).
:- use_module(library(pairs), [pairs_values/2]).
:- use_module('../bridge', [within/2]).
:- use_module('../replies').
:- use_module(chain).
:- use_module(choices).
:- use_module(databases, [remembering_lookups/1]).
:- use_module(expressions).
:- use_module(history, [history/1]).
:- use_module(journal).
:- use_module(nogoods).
:- use_module(writer, [in_order/2]).

/** <module> Many sentences in one request, each with only the facts that the rules can see

An excerpt is e(Choices, Facts, HighestNode, Size). Facts are Fact-Context, and Size is at least the number of
facts and of choices in the whole sentence, so that the limits hold for the hidden ones too.

The reply says what changed. The records `gone` and `new` list facts that every reading had or has, and `open`
and `choice` describe those that only some readings have. A sentence ends with
`done`, or with `whole` if anything went wrong: Python then hands it over whole, which gives the right error.
The record `late` ends a reply whose time ran out.
*/

%!  visible(+Rules:module, +Text:string, -Reply:string) is det.
%
%   The output is what the compiler found out about the facts that Rules can see.

visible(Rules, _, Reply) :-
    Rules:sees(Summary),
    string_concat("output\n", Summary, Reply).

%!  transfer_excerpts(+Chain:list, +Request:dict, +Timeout, +Text:string, -Reply:string) is det.
%
%   As transfer/5, for a list of excerpts.

transfer_excerpts(Chain, Request, Timeout, Text, Reply) :-
    term_string(Excerpts, Text),
    current_output(Messages),
    setup_call_cleanup(
        clear_journal,
        with_output_to(string(Reply),
                       remembering_lookups(in_time(Timeout, each(Excerpts, Chain, Request, Messages)))),
        clear_journal).

in_time(Timeout, Goal) :-
    catch(blaming(within(Timeout, Goal)), Fault, late(Fault)).

late(Fault) :-
    (   fault_error(Fault, nowhere, xfer(timeout, Message, Place))
    ->  nl,
        record(late, [Message, Place])
    ;   throw(Fault)
    ).

each(Excerpts, Chain, Request, Messages) :-
    current_output(Records),
    last(Chain, _-Last),
    forall(member(Excerpt, Excerpts),
           (   catch(excerpt(Excerpt, Chain, Request, Last, Messages, Records), Fault, not_late(Fault, Records))
           ->  write('done\n'),
               clear_journal
           ;   write('\nwhole\n'),      % A fault may have cut a record short.
               clear_journal
           )).

not_late(Fault, Records) :-
    set_output(Records),
    fault_error(Fault, nowhere, xfer(timeout, _, _)),
    throw(Fault).

% What attachments print goes to the stream Messages.
excerpt(e(Choices, Given, Highest, Size), Chain, Request0, Last, Messages, Records) :-
    _{max_facts: MaxFacts, max_choices: MaxChoices} :< Request0,
    FactRoom is MaxFacts - Size,
    ChoiceRoom is MaxChoices - Size,
    put_dict(_{max_facts: FactRoom, max_choices: ChoiceRoom, nodes: Highest}, Request0, Request),
    in_choice_space(Request,
                    ( excerpt_facts(Choices, Given, Facts0),
                      set_output(Messages),
                      run_chain(Chain, Request, Facts0-carried('', [], [], [], []), Facts-_, _),
                      set_output(Records),
                      \+ no_readings,
                      write_change(Facts0, Facts, Last)
                    )).

%!  excerpt_facts(+Choices:list, +Given:pairs, -Facts:pairs) is det.
%
%   Declare an excerpt's choices, and give its facts their contexts.

excerpt_facts([], Facts, Facts) :-
    !.
excerpt_facts(Choices, Given, Facts) :-
    setup_call_cleanup(
        trie_new(Names),
        (   forall(member(choice(Alternatives, Expression), Choices),
                   (   expression_context(Expression, Names, Context),
                       declare_choice(Alternatives, Context, Names)
                   )),
            in_contexts(Given, Names, Facts)
        ),
        trie_destroy(Names)).

in_contexts([], _, []).
in_contexts([Fact-Expression|Given], Names, [Fact-Context|Facts]) :-
    ( Expression == 1 -> Context = 1 ; expression_context(Expression, Names, Context) ),
    in_contexts(Given, Names, Facts).

write_change(Facts0, Facts, Options) :-
    sort(Facts0, Before),
    sort(Facts, After),
    differences(Before, After, Gone, New, Open),
    write_warnings,
    (   ( memberchk(state(_)-1, Facts) ; \+ history([]) )
    ->  write_memory(Facts)
    ;   true
    ),
    write_facts(Gone, gone),
    (   Open == [],
        choices([])
    ->  write_facts(New, new)
    ;   in_order(New, Ordered),
        write_facts(Ordered, new),
        write_open(Open, Options)
    ).

% Walks two sorted lists. Gone and New are in context 1, and Open is all of After that is not.
differences([], After, [], New, Open) :-
    !,
    added(After, New, Open).
differences([Old|Before], [], Gone0, [], []) :-
    !,
    ( Old = _-1 -> Gone0 = [Old|Gone] ; Gone0 = Gone ),
    differences(Before, [], Gone, _, _).
differences([Old|Before], [Now|After], Gone0, New0, Open0) :-
    (   Old @< Now
    ->  ( Old = _-1 -> Gone0 = [Old|Gone] ; Gone0 = Gone ),
        differences(Before, [Now|After], Gone, New0, Open0)
    ;   \+ Now = _-1
    ->  Open0 = [Now|Open],
        differences([Old|Before], After, Gone0, New0, Open)
    ;   Old == Now
    ->  differences(Before, After, Gone0, New0, Open0)
    ;   New0 = [Now|New],
        differences([Old|Before], After, Gone0, New, Open0)
    ).

added([], [], []).
added([Pair|Pairs], New0, Open0) :-
    (   Pair = _-1
    ->  New0 = [Pair|New],
        added(Pairs, New, Open0)
    ;   Open0 = [Pair|Open],
        added(Pairs, New0, Open)
    ).

write_open(Open0, Options) :-
    in_order(Open0, Open),
    pairs_values(Open, Uses),
    sort(Uses, Contexts),
    ( get_dict(prune_final_choice_space, Options, 1) -> needed_choices(Contexts, Choices) ; choices(Choices) ),
    count_readings(Choices, Count),
    format("solutions\t~16r~n", [Count]),
    describe(plain, Choices, Contexts, Declarations, _, Table),
    forall(member(choice(Names, Expression), Declarations), record(choice, [Expression|Names])),
    list_to_assoc(Table, Spelling),
    forall(member(Fact-Context, Open),
           (   get_assoc(Context, Spelling, Expression),
               record(open, [Expression, Fact])
           )).

write_facts([], _) :-
    !.
write_facts(Pairs, Tag) :-
    write(Tag),
    write_fields(Pairs).

% State has a record of its own.
write_fields([]) :-
    nl.
write_fields([Fact-_|Pairs]) :-
    (   Fact = state(_)
    ->  true
    ;   put_char('\t'),
        write_canonical(Fact)
    ),
    write_fields(Pairs).

:- module(prs_tracing,
          [ rule_trace_facts/2,         % +Events, -Facts
            document_traces/3,          % +Events, +Carried0, -Carried
            weight_sources/5,           % +Rules, +Index, +Events, +Carried0, -Carried
            trace_records/5,            % +Rules, +Index, +Request, +Events, -Records
            origin/3                    % +Rules, +Number, -Origin
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/3]).
:- use_module(library(assoc), [get_assoc/3, ord_list_to_assoc/2]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(pairs), [pairs_values/2]).
:- use_module(choices).
:- use_module(contexts, [minus/3]).
:- use_module(expressions).
:- use_module(notes).

/** <module> What becomes of the events of a rule set

An event is event(Rule, Matched, Outcome, Bindings, Consumed, Kept, Actions), paired with its context.
Matched is where the rule matched, which is wider if the rule is optional or in conflict.
*/

%!  trace_records(+Rules, +Index, +Request:dict, +Events:pairs, -Records:pairs) is det.
%
%   The `event` records that Request asks for, as Tag-Fields. Index is the place of Rules in the
%   chain. Call it before settle/2 takes away the readings that the events may speak of.

trace_records(Rules, Index, Request, Events, Records) :-
    (   get_dict(trace, Request, false)
    ->  Records = []
    ;   pairs_values(Events, Uses),
        sort(Uses, Contexts),
        needed_choices(Contexts, Choices),
        describe(brief, Choices, Contexts, _, _, Table),
        ord_list_to_assoc(Table, Spelling),
        findall(event-[Index, Number, Origin, Expression|Fields],
                ( member(Event-Context, Events),
                  get_assoc(Context, Spelling, Expression),
                  Event =.. [_, Number, _|Fields],
                  origin(Rules, Number, Origin)
                ),
                Records)
    ).

%!  origin(+Rules, +Number, -Origin) is semidet.
%
%   Where a rule is written, and the template call that it comes from.

origin(Rules, Number, origin(File, Line, CallFile, CallLine, Call, Parameters)) :-
    Rules:rule(Number, Shape, Row, at(Index, CallLine, _)),
    Rules:file(Index, CallFile),
    Rules:origin(Shape, Row, File, Line, Call, Parameters).

%!  weight_sources(+Rules, +Index, +Events:pairs, +Carried0, -Carried) is det.
%
%   Note weighed(Fact, by(Index, Number, Place, Origin)) where a rule added a weight that no later one consumed.

weight_sources(Rules, Index, Events, carried(S, P, H, T, Notes0), carried(S, P, H, T, Notes)) :-
    foldl(weight_source(Rules, Index), Events, Notes0, Notes).

weight_source(Rules, Index, event(Number, _, Outcome, _, Consumed, _, Actions)-Context, Notes0, Notes) :-
    (   Outcome == applied
    ->  (   memberchk(weight(_, _), Consumed)
        ->  maplist(unweighed(Index-Number, Consumed, Context), Notes0, Kept)
        ;   Kept = Notes0
        ),
        findall(weighed(Fact, by(Index, Number, at(File, Line, Column), Origin))-Where,
                ( Fact = weight(_, _),
                  ( member(add(Fact), Actions), Where = Context ; member(everywhere(add(Fact)), Actions), Where = 1 ),
                  Rules:rule(Number, _, _, at(Source, Line, Column)),
                  Rules:file(Source, File),
                  origin(Rules, Number, Origin)
                ),
                Notes, Kept)
    ;   Notes = Notes0
    ).

unweighed(Rule, Consumed, Context, Note-Before, Note-After) :-
    (   Note = weighed(Fact, by(Index, Number, _, _)),
        Index-Number \== Rule,
        memberchk(Fact, Consumed)
    ->  minus(Before, Context, After)
    ;   After = Before
    ).

%!  rule_trace_facts(+Events:pairs, -Facts:pairs) is det.
%
%   The facts of the option `include_rule_traces`.

rule_trace_facts(Events, Facts) :-
    foldl(trace_fact, Events, Facts, 1, _).

trace_fact(Event-Context, Fact-Context, Number, Next) :-
    application(Event, Number, application(Rule, Number, Left, Right)),
    Fact = in_set(rule_trace(Rule, Number, Left, Right), attr(var(0), 'RULE-TRACE')),
    Next is Number + 1.

%!  document_traces(+Events:pairs, +Carried0, -Carried) is det.
%
%   Add a rule trace for each event to the notes, after those that are there.

document_traces(Events, carried(S, P, H, T, Notes0), carried(S, P, H, T, Notes)) :-
    foldl(event_trace, Events, Traces, 1, _),
    trace_notes(Traces, Notes0, Notes).

event_trace(Event-Context, trace(Application, Matched, list, Applied), Number, Next) :-
    Event = event(_, Matched, Outcome, _, _, _, _),
    application(Event, Number, Application),
    ( Outcome == applied -> Applied = [Context] ; Applied = [] ),
    Next is Number + 1.

application(event(Rule, _, _, _, Consumed, Kept, Actions), Number, application(Rule, Number, LeftText, RightText)) :-
    findall(+Read, member(Read, Kept), Marked),
    append(Consumed, Marked, Left),
    maplist(action_term, Actions, Right),
    maplist(side_text, [Left, Right], [LeftText, RightText]).

action_term(Action, Term) :-
    (   Action = everywhere(Inner)
    ->  action_term(Inner, Term)
    ;   ( Action = add(Fact) ; Action = enter(Fact) )
    ->  Term = Fact
    ;   Term = Action
    ).

side_text([], 0) :- !.
side_text(Terms, Text) :-
    maplist(term_text, Terms, Texts),
    atomic_list_concat(Texts, ', ', Text).

term_text(Term, Text) :-
    format(atom(Text), "~w", [Term]).

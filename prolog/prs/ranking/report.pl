:- module(prs_ranking_report,
          [ narrow/3,                   % +Picks, +Structure0, -Structure
            write_ranked/4              % +Request, +Settings, +Facts, +Carried
          ]).
:- encoding(utf8).
:- use_module(library(apply), [maplist/2, maplist/3, maplist/4, partition/4]).
:- use_module(library(lists), [member/2, nth0/3]).
:- use_module(library(pairs), [group_pairs_by_key/2, transpose_pairs/2]).
:- use_module('../../replies').
:- use_module('../contexts').
:- use_module('../fstructure').
:- use_module('../journal').
:- use_module('../nogoods').
:- use_module('../ranking').
:- use_module('../writer').

/** <module> The reply to a request that ranks

The request's `rank` is rank(Best, Probabilities, Discriminants): a number of readings or 0, and two switches.
The records are:

  - `probability` with a fact and its probability, unless every reading has the fact;
  - `discriminant` with a fact and its number of readings, in hexadecimal;
  - `best` with a score, a probability and the reading. That is the length of its part of the output, or with the
    format `records` the positions of its facts;
  - `weight`, if the request has `weigh`, with a fact of the last `best`, its value, and the rules that added it.
*/

%!  narrow(+Picks:list, +Structure0, -Structure) is det.
%
%   Keep the readings in which each pick holds. A pick is has(Fact), or and/or/not of picks.

narrow([], Structure, Structure) :- !.
narrow(_, Structure, Structure) :-
    no_readings,
    !.
narrow(Picks, Facts0-Carried0, Facts-Carried) :-
    maplist(picked(Facts0), Picks, Contexts),
    forall(member(Context, Contexts), ( minus(1, Context, Others), exclude_readings(Others) )),
    ( no_readings -> warn("`select` leaves no reading", []) ; true ),
    settle_carried(Facts0, Carried0, Facts, Carried).

picked(Facts, has(Fact), Context) :-
    !,
    findall(Own, member(Fact-Own, Facts), Contexts),
    or_all(Contexts, Context).
picked(Facts, Pick, Context) :-
    Pick =.. [Operator|Picks],
    maplist(picked(Facts), Picks, Contexts),
    joined(Operator, Contexts, Context).

joined(and, Contexts, Context) :- and_all(Contexts, Context).
joined(or, Contexts, Context) :- or_all(Contexts, Context).
joined(not, [Excluded], Context) :- minus(1, Excluded, Context).

%!  write_ranked(+Request:dict, +Settings:dict, +Facts:pairs, +Carried) is det.
%
%   As write_structure/5. A weight that is not a number throws as blaming_weights/2 says.

write_ranked(Request, Settings, Facts, carried(S, P, H, T, Notes0)) :-
    partition(is_source, Notes0, Sources, Notes),
    blaming_weights(Sources, write_ranked(Request, Settings, Facts, carried(S, P, H, T, Notes), Sources)).

is_source(weighed(_, _)-_).

write_ranked(Request, Settings, Unordered, Carried, Sources) :-
    _{format: Format, readings: Listed, rank: rank(Most, Likely, Telling), weigh: Weigh} :< Request,
    write_head(Format, Settings, Unordered, Carried, Listed, Layout),
    Layout = layout(Facts, _, _, _, Choices, Count),
    (   Likely == true
    ->  probabilities(Facts, Choices, Facts, Probabilities),
        forall(member(Fact-Probability, Probabilities), record(probability, [Fact, Probability]))
    ;   true
    ),
    (   Telling == true
    ->  discriminants(Facts, Choices, Discriminants),
        forall(member(Fact-Own, Discriminants), format("discriminant\t~k\t~16r~n", [Fact, Own]))
    ;   true
    ),
    (   ( Most == 0 ; Count == 0 )
    ->  write_body(Format, Carried, Layout)
    ;   best_readings(Facts, Choices, Most, Readings),
        ( Weigh == true -> sourced_weights(Facts, Sources, Weights) ; Weights = [] ),
        write_best(Format, Carried, Layout, Weights, Readings)
    ).

write_best(records, Carried, Layout, Weights, Readings) :-
    !,
    arg(1, Layout, Facts),
    findall(Position-Context, nth0(Position, Facts, _-Context), Numbered),
    transpose_pairs(Numbered, Keyed),
    group_pairs_by_key(Keyed, Groups),
    forall(member(Reading, Readings),
           ( arg(3, Reading, Assignment),
             holding(Groups, Assignment, Positions),
             best_record(Weights, Reading, Positions)
           )),
    write_body(records, Carried, Layout).
write_best(Format, Carried, Layout, Weights, Readings) :-
    maplist(arg(3), Readings, Assignments),
    reading_texts(Format, Carried, Layout, Assignments, Texts),
    maplist(string_length, Texts, Lengths),
    maplist(best_record(Weights), Readings, Lengths),
    begin_output,
    maplist(write, Texts).

holding([], _, []).
holding([Context-Positions|Groups], Assignment, Holding0) :-
    ( holds(Context, Assignment) -> Holding0 = [Positions|Holding] ; Holding0 = Holding ),
    holding(Groups, Assignment, Holding).

best_record(Weights, reading(Score, Probability, Assignment), Reading) :-
    record(best, [Score, Probability, Reading]),
    forall(( member(weight(Fact, Context, Sources), Weights), holds(Context, Assignment) ),
           ( weight_value(Fact, Value),
             findall(By, ( member(By-Where, Sources), holds(Where, Assignment) ), Repeated),
             sort(Repeated, Rules),
             record(weight, [Fact, Value|Rules])
           )).

sourced_weights(Facts, Sources, Weights) :-
    findall(weight(Fact, Context, Own),
            ( Fact = weight(_, _),
              member(Fact-Context, Facts),
              findall(By-Where, member(weighed(Fact, By)-Where, Sources), Own)
            ),
            Weights).

:- module(prs_ranking,
          [ best_readings/4,            % +Facts, +Choices, +Most, -Readings
            probabilities/4,            % +Facts, +Choices, +Pairs, -Probabilities
            discriminants/3,            % +Facts, +Choices, -Discriminants
            warn_of_idle_weights/1,     % +Facts
            weight_value/2,             % +Fact, -Value
            blaming_weights/2           % +Notes, :Goal
          ]).
:- encoding(utf8).
:- use_module(library(apply), [exclude/3, foldl/4, maplist/3]).
:- use_module(library(assoc), [get_assoc/3, ord_list_to_assoc/2]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(pairs)).
:- use_module(choices).
:- use_module(journal, [warn/2]).
:- use_module(ranking/graph).

/** <module> Scores and probabilities of packed readings

A reading's score is the sum of the numbers in its facts weight(Key, Number), and its probability is proportional
to exp(Score). Facts are Fact-Context, each fact once, and the readings are those of Choices.

A weight that is not a number throws bad_weight(Fact).
*/

%!  best_readings(+Facts:pairs, +Choices:list, +Most:integer, -Readings:list) is det.
%
%   Up to Most of reading(Score, Probability, Assignment), best first. Score is exact.

best_readings(Facts, Choices, Most, Readings) :-
    weights(Facts, Weights),
    weighted_graph(Choices, Weights, Most, Graph),
    graph_readings(Graph, Readings).

%!  probabilities(+Facts:pairs, +Choices:list, +Pairs:pairs, -Probabilities:pairs) is det.
%
%   Thing-Probability for each Thing-Context of Pairs whose context is not 1.

probabilities(Facts, Choices, Pairs, Probabilities) :-
    weights(Facts, Weights),
    weighted_graph(Choices, Weights, 1, Graph),
    shares(Graph, Pairs, Probabilities).

%!  discriminants(+Facts:pairs, +Choices:list, -Discriminants:pairs) is det.
%
%   Fact-Count for each fact that only some readings have. Those that come nearest to halving them are first.

discriminants(Facts, Choices, Discriminants) :-
    counting_graph(Choices, Graph),
    shares(Graph, Facts, Shares),
    count_readings(Choices, Total),
    findall(Distance-(Fact-Count),
            ( member(Fact-Share, Shares),
              Count is Share * Total,
              Count < Total,
              Distance is abs(2 * Count - Total)
            ),
            Keyed),
    keysort(Keyed, Sorted),
    pairs_values(Sorted, Discriminants).

shares(Graph, Pairs, Result) :-
    exclude(certain, Pairs, Open),
    pairs_values(Open, Uses),
    sort(Uses, Contexts),
    graph_shares(Graph, Contexts, Shares),
    pairs_keys_values(Table, Contexts, Shares),
    ord_list_to_assoc(Table, ByContext),
    maplist(share_of(ByContext), Open, Result).

certain(_-1).

share_of(ByContext, Thing-Context, Thing-Share) :-
    get_assoc(Context, ByContext, Share).

weights([], []).
weights([Fact-Context|Facts], Weights0) :-
    (   Fact = weight(_, _)
    ->  weight_value(Fact, Value),
        Weights0 = [Context-Value|Weights]
    ;   Weights0 = Weights
    ),
    weights(Facts, Weights).

%!  warn_of_idle_weights(+Facts:pairs) is det.
%
%   A weight without a key, or with a decimal comma, looks like one but is not.

warn_of_idle_weights(Facts) :-
    forall(( member(Fact-_, Facts), compound(Fact), compound_name_arity(Fact, weight, Arity), Arity =\= 2 ),
           warn("weight/~d does not count towards a score; write weight(Key, Number)", [Arity])).

:- meta_predicate blaming_weights(+, 0).

%!  blaming_weights(+Notes:pairs, :Goal) is semidet.
%
%   Turns bad_weight(Fact) into bad_weight(Fact, Place, Rule). The last two are `nowhere` and `none` unless a note
%   says which rule added the weight.

blaming_weights(Notes, Goal) :-
    catch(Goal,
          bad_weight(Fact),
          (   member(weighed(Fact, by(_, Rule, Place, _))-Where, Notes),
              Where \== 0
          ->  throw(bad_weight(Fact, Place, Rule))
          ;   throw(bad_weight(Fact, nowhere, none))
          )).

%!  weight_value(+Fact, -Value:rational) is det.
%
%   A decimal counts as it is written, so 0.1 and 0.2 tie with 0.3. Text such as `1.50` or `1e-3` is a number too.

weight_value(Fact, Value) :-
    Fact = weight(_, Weight),
    (   (   rational(Weight)
        ->  Value = Weight
        ;   atomic(Weight),
            atom_codes(Weight, Codes),
            phrase(decimal(Value), Codes)
        ),
        abs(Value) < 1 << 1024
    ->  true
    ;   throw(bad_weight(Fact))
    ).

decimal(Value) -->
    sign(Sign),
    digits(Whole),
    ( "." -> digits(Fraction) ; { Fraction = [] } ),
    ( ( "e" ; "E" ) -> sign(Direction), digits([First|Others]) ; { Direction = 1, First = 0, Others = [] } ),
    { append(Whole, Fraction, [Digit|Digits]),
      foldl(shift_in, Digits, Digit, Mantissa),
      foldl(shift_in, Others, First, Exponent),
      Exponent < 1000,
      length(Fraction, Places),
      Power is Direction * Exponent - Places,
      Value is Sign * Mantissa * 10^max(Power, 0) rdiv 10^max(-Power, 0)
    }.

sign(Sign) -->
    ( "-" -> { Sign = -1 } ; "+" -> { Sign = 1 } ; { Sign = 1 } ).

digits([Digit|Digits]) -->
    [Code],
    { between(0'0, 0'9, Code) },
    !,
    { Digit is Code - 0'0 },
    digits(Digits).
digits([]) --> [].

shift_in(Digit, Number0, Number) :-
    Number is Number0 * 10 + Digit.

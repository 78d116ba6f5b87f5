:- module(logos_sources,
          [ rule_sources/4              % +Grammar, +Rules, +Text, -Reply
          ]).
:- encoding(utf8).
:- use_module(xfer(replies)).

/** <module> What a grammar's rules say, for the wording of traces */

%!  rule_sources(+Grammar, +Rules:list, +Text, -Reply:string) is det.
%
%   Reply has a record rule(Number, Comment, Elements) for each of Rules that the module Grammar has.

rule_sources(Grammar, Rules, _, Reply) :-
    with_output_to(string(Reply), forall(member(Rule, Rules), rule_record(Grammar, Rule))).

rule_record(Grammar, Rule) :-
    (   current_predicate(Grammar:rule_source/3),
        Grammar:rule_source(Rule, Text, Elements)
    ->  atom_string(Comment, Text),
        record(rule, [Rule, Comment, Elements])
    ;   true
    ).

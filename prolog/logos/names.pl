:- module(logos_names,
          [ named/3,                    % ?Kind, ?Name, ?Number
            op(150, xfx, #)
          ]).
:- encoding(utf8).
:- use_module(library(terms), [mapsubterms/3]).

/** <module> Names for the numbers that have a fixed meaning in Logos

A module that loads this one writes Kind#Name for such a number, anywhere in a clause:

    scon(Head, scon#superset, Superset), Class == wc#noun

Each name is replaced by its number while the file loads, so it costs nothing when rules run. An unknown name is a
load error. docs/logos-names.md says what each name means, and a test holds its tables to the facts below.
*/

%!  named(?Kind:atom, ?Name:atom, ?Number:integer) is nondet.
%
%   Kind#Name stands for Number. A number with several uses has a name for each.

% SCONs
named(scon, kind, 1).
named(scon, subset, 2).
named(scon, content, 2).
named(scon, overflow_2b, 3).
named(scon, clause_weight, 3).
named(scon, gender, 4).
named(scon, number, 5).
named(scon, person, 6).
named(scon, inflection, 7).
named(scon, alternate_class, 8).
named(scon, format, 9).
named(scon, word_id, 10).
named(scon, set, 11).
named(scon, overflow_3b, 12).
named(scon, superset, 13).
named(scon, transfer_changed, 14).
named(scon, overflow_2a, 15).
named(scon, final_black_hole, 15).
named(scon, overflow_3a, 16).
named(scon, from_res, 17).
named(scon, hole_count, 19).
named(scon, hole_owner, 20).
named(scon, last_shared, 20).
named(scon, source_case, 24).
named(scon, source_feature, 45).
named(scon, seen_by_res, 54).
named(scon, object_mark, 55).
named(scon, source_pat, 57).
named(scon, target_class, 58).
named(scon, target_pat, 59).
named(scon, constant, 60).
named(scon, subchange, 62).
named(scon, black_hole, 100).
named(scon, last, 150).

% Word classes
named(wc, noun, 1).
named(wc, verb, 2).
named(wc, adverb, 3).
named(wc, adjective, 4).
named(wc, pronoun, 5).
named(wc, second_adverb, 6).
named(wc, set_aside, 6).
named(wc, nested_noun, 7).
named(wc, relative_head, 8).
named(wc, jump_rule, 9).
named(wc, subrule, 10).
named(wc, second_preposition, 11).
named(wc, auxiliary, 12).
named(wc, preposition, 13).
named(wc, determiner, 14).
named(wc, second_determiner, 15).
named(wc, arithmate, 16).
named(wc, negation, 17).
named(wc, relative, 18).
named(wc, conjunction, 19).
named(wc, punctuation, 20).

% Cells
named(cell, first_of_search, 1).
named(cell, semtab_hit, 2).
named(cell, last_of_search, 10).
named(cell, first_of_pass, 11).
named(cell, last_of_pass, 60).
named(cell, last, 200).

% VCs
named(vc, auxiliary, 104).
named(vc, fallback, 106).
named(vc, object_preposition, 107).
named(vc, verb_preposition, 108).
named(vc, degree, 110).

% Constants
named(constant, article, 136).
named(constant, not, 139).
named(constant, blank, 140).
named(constant, black_hole, 868).
named(address, auxiliary_vc, -104).
named(address, degree_vc, -110).
named(address, blank, -140).
named(address, more, -263).
named(address, most, -330).

% Kinds of constant
named(kind, low_constant, 20).
named(kind, constant, 21).

% Sentence marks
named(type, eos, 10).
named(type, question, 909).
named(form, question, 9).

% Agreement
named(number, singular, 1).
named(number, plural, 2).
named(person, third, 3).
named(source_gender, masculine, 6).
named(source_gender, feminine, 7).
named(source_gender, neuter, 8).

% Verb forms
named(tense, infinitive, 1).
named(tense, present, 2).
named(tense, past, 3).
named(tense, past_participle, 4).
named(tense, present_participle, 5).

% RES's cells
named(res_cell, main_clause, 1).
named(res_cell, verb_ahead, 2).
named(res_cell, verb, 3).
named(res_cell, subject, 4).
named(res_cell, verb_form, 5).
named(res_cell, relative_clause, 11).
named(res_cell, relative_verb, 13).
named(res_cell, relative_subject, 14).
named(res_cell, verb_subset, 22).
named(res_cell, verb_superset, 23).
named(res_cell, subject_superset, 24).
named(res_cell, subject_type, 25).
named(res_cell, subject_subset, 26).
named(res_cell, last_recorded, 40).

% Types while RES runs
named(res_type, transitive, 21).
named(res_type, intransitive, 31).
named(res_type, feminine, 102).

% Subchanges
named(subchange, transitive_rival, 844).
named(subchange, intransitive_rival, 845).
named(subchange, transitive, 846).
named(subchange, intransitive, 847).
named(subchange, auxiliary, 848).
named(subchange, verb_in_capitals, 849).
named(subchange, initial_capital, 850).
named(subchange, verb_with_capital, 851).
named(subchange, bold, 852).
named(subchange, quoted, 858).
named(subchange, italic, 861).
named(subchange, possible_verb, 862).
named(subchange, last_possible_verb, 863).
named(subchange, in_capitals, 864).

name_number(Term, Number) :-
    nonvar(Term),
    Term = #(Kind, Name),
    (   ground(Term),
        named(Kind, Name, Found)
    ->  Number = Found
    ;   existence_error(logos_name, Term)
    ).

% This module's own clauses, and those of modules that have not imported the operator, stay as they are.
:- multifile user:term_expansion/2.

user:term_expansion(Named, Numbered) :-
    prolog_load_context(module, Module),
    Module \== logos_names,
    current_op(150, xfx, Module:(#)),
    mapsubterms(name_number, Named, Numbered),
    Numbered \== Named.

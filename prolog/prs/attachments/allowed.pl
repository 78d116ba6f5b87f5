:- module(prs_allowed,
          [ computing/1,                % +Name/Arity
            higher_order/1,             % ?Spec
            computing_library/1,        % ?Name
            reserved/1,                 % +Name/Arity
            expansion_hook/1            % +Name/Arity
          ]).
:- encoding(utf8).
:- use_module(library(lists), [member/2]).

/** <module> What untrusted code may call

A predicate belongs in computing/1 only if it calls none of its arguments, takes no stream, file or module,
and changes nothing that outlives the request.
*/

%!  computing(+Indicator) is semidet.

computing(Indicator) :-
    group(Indicators),
    memberchk(Indicator, Indicators),
    !.

group([ true/0, fail/0, false/0, !/0, repeat/0, (=)/2, (\=)/2, (==)/2, (\==)/2, (@<)/2, (@>)/2, (@=<)/2,
        (@>=)/2, (=@=)/2, (\=@=)/2, compare/3, dif/2, unify_with_occurs_check/2, subsumes_term/2 ]).
group([ var/1, nonvar/1, atom/1, number/1, integer/1, float/1, rational/1, atomic/1, compound/1, callable/1,
        is_list/1, string/1, ground/1, must_be/2, functor/3, arg/3, (=..)/2, compound_name_arguments/3,
        compound_name_arity/3, copy_term/2, term_variables/2, numbervars/3, sub_term/2, sub_var/2 ]).
group([ (is)/2, (<)/2, (>)/2, (=<)/2, (>=)/2, (=:=)/2, (=\=)/2, succ/2, plus/3, between/3, divmod/4 ]).
group([ atom_codes/2, atom_chars/2, char_code/2, atom_length/2, atom_number/2, number_codes/2, number_chars/2,
        atom_string/2, number_string/2, name/2, atom_concat/3, atomic_list_concat/2, atomic_list_concat/3,
        concat_atom/2, concat_atom/3, sub_atom/5, sub_atom_icasechk/3, upcase_atom/2, downcase_atom/2,
        char_type/2, code_type/2, string_concat/3, string_length/2, string_chars/2, string_codes/2,
        string_code/3, string_to_atom/2, string_lower/2, string_upper/2, sub_string/5, split_string/4,
        text_to_string/2 ]).
group([ length/2, sort/2, sort/4, msort/2, keysort/2, append/2, append/3, member/2, memberchk/2, delete/3,
        select/3, select/4, selectchk/3, selectchk/4, nextto/3, nth0/3, nth0/4, nth1/3, nth1/4, last/2,
        same_length/2, reverse/2, permutation/2, flatten/2, clumped/2, max_member/2, min_member/2, sum_list/2,
        sumlist/2, max_list/2, min_list/2, numlist/3, is_set/1, list_to_set/2, intersection/3, union/3,
        subset/2, subtract/3, prefix/2, proper_length/2, pairs_keys_values/3, pairs_keys/2, pairs_values/2,
        group_pairs_by_key/2, transpose_pairs/2 ]).
group([ is_ordset/1, list_to_ord_set/2, ord_add_element/3, ord_del_element/3, ord_selectchk/3, ord_empty/1,
        ord_disjoint/2, ord_intersect/2, ord_intersect/3, ord_intersection/2, ord_intersection/3,
        ord_intersection/4, ord_memberchk/2, ord_seteq/2, ord_subset/2, ord_subtract/3, ord_symdiff/3,
        ord_union/2, ord_union/3, ord_union/4 ]).
group([ empty_assoc/1, get_assoc/3, put_assoc/4, del_assoc/4, gen_assoc/3, list_to_assoc/2, assoc_to_list/2,
        assoc_to_keys/2, assoc_to_values/2, max_assoc/3, min_assoc/3 ]).
group([ write/1, writeln/1, writeq/1, write_canonical/1, nl/0, tab/1, put_char/1, flush_output/0 ]).
group([ nth/3, nth/4, no_doubles/1, non_member/2, nonmember/2, remove_duplicates/2, remove_dups/2,
        same_length/3, sublist/2, substitute/4, suffix/2, ord_member/2, ord_setproduct/3 ]).
group([ strip_trailing_underscore/2, concat_preds/3, new_constant/2, setp/1, getp/1, from_xfr_history/4,
        current_xfr_history_displacement/1, wn_sense/4, wn_word/2, wn_synonym/3, wn_hypernym/3, wn_hyponym/3,
        wn_is_a/3 ]).
group([ strict_member/2, strict_memberchk/2, contains_somewhere/2, vartail/2, vt_append/2, vt_member/2,
        list_to_vtlist/2, null_vtlist/1, unkey/2, concat_list/2, generated_symbol/2, atom_to_num/2,
        get_option/3, get_optional/3, get_option_list/4, file_suffix/2, dir_and_file/3, file_name_concat/3,
        add_dir_slash/2, strip_file_suffix/3 ]).
group([ format_level/1, time_msg/1, time_msg_if/2, reset_time_msg/0, reset_time_msgs/0, setsys/2, getsys/2,
        pp/1, pp_underscore/1, pp_debug/0, nopp_debug/0 ]).

%!  higher_order(?Spec) is nondet.
%
%   A predicate that calls some of its arguments, in the notation of meta_predicate/1.

higher_order(Spec) :-
    member(Spec,
           [ (0, 0), (0 ; 0), (0 -> 0), (0 *-> 0), \+ 0, not(0), once(0), ignore(0), forall(0, 0), if(0, 0, 0),
             findall(?, 0, ?), findall(?, 0, ?, ?), bagof(?, ^, ?), setof(?, ^, ?), aggregate_all(?, 0, ?),
             limit(?, 0), distinct(0), distinct(?, 0), maplist(1, ?), maplist(2, ?, ?), maplist(3, ?, ?, ?),
             maplist(4, ?, ?, ?, ?), foldl(3, ?, ?, ?), foldl(4, ?, ?, ?, ?), include(1, ?, ?),
             exclude(1, ?, ?), partition(1, ?, ?, ?), convlist(2, ?, ?), predsort(3, ?, ?),
             map_list_to_pairs(2, ?, ?), max_member(2, ?, ?), min_member(2, ?, ?), time_call(0), time_call(0, ?)
           ]).

%!  computing_library(?Name) is nondet.
%
%   A library that need not be loaded, since its predicates are always there.

computing_library(Name) :-
    member(Name, [lists, ordsets, system, apply, pairs, assoc, aggregate, yall, error, dif, occurs, between,
                  solution_sequences]).

%!  reserved(+Indicator) is semidet.
%
%   No code may define this: it is ISO Prolog's, or the compiler gives it a meaning of its own.

reserved(Name/Arity) :-
    (   memberchk(Name, [call, ',', ;, '|', ->, *->, \+, :, @, $, :-, ?-, -->, =>, ?=>, >>, '.', '[|]'])
    ->  true
    ;   current_predicate(system:Name/Arity),
        functor(Head, Name, Arity),
        predicate_property(system:Head, iso)
    ->  true
    ;   sub_atom(Name, 0, _, _, $),
        current_predicate(system:Name/_)
    ->  true
    ).

%!  expansion_hook(+Indicator) is semidet.

expansion_hook(Name/_) :-
    memberchk(Name, [term_expansion, goal_expansion]).

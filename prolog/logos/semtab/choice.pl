:- module(logos_semtab_choice,
          [ choose_rule/2               % +Query, -Match
          ]).
:- encoding(utf8).
:- use_module('../../fields').
:- use_module('../tran/state').
:- use_module('../tran/sworks').
:- use_module('../watch').
:- use_module(matching).
:- use_module(sending).

/** <module> Choosing the semtab rule that fires, and saying why another did not

A grammar has these facts:

  - semtab_index(Key, Set, Rule), in falling priority. Key is 1000 times the index's class, plus its subset.
  - semtab_rule(Rule, Index, Elements, Problems, Actions). Index is key(Class, Subset, Set), where set 0 fits any.
    Problems are the warnings to give whenever the rule is tried.
  - semtab_governing(Type), for each type of conjunction that takes an object.
*/

:- fields(query(position, keys, words, cover)).

%!  choose_rule(+Query, -Match) is det.
%
%   Query is query(Position, Keys, Words, Cover), where Cover is `all` if no word may be left over. Match is
%   match(Rule, Matched), or `none`.

choose_rule(Query, Match) :-
    field(query:keys, Query, Keys),
    findall(Rule, candidate(Keys, Rule), Found),
    list_to_set(Found, Rules),
    first_match(Rules, Query, Match),
    findall(Asked, asked(semtab, Asked), Questions),
    maplist(explain(Query, Match), Questions).

candidate(Keys, Rule) :-
    member(key(Class, Subset, Set), Keys),
    between(0, 999, Subset),
    Key is Class * 1000 + Subset,
    grammar(semtab_index(Key, Wanted, Rule)),
    memberchk(Wanted, [0, Set]),
    enabled(Rule).

first_match([], _, none).
first_match([Rule|Rules], Query, Match) :-
    grammar(semtab_rule(Rule, _, Elements, Problems, _)),
    maplist(warn_of(Rule), Problems),
    (   matches(Elements, Query, Matched)
    ->  Match = match(Rule, Matched)
    ;   first_match(Rules, Query, Match)
    ).

warn_of(Rule, Problem) :-
    warn(Rule, "~w", [Problem]).

matches(Elements, query(_, _, Words, Cover), Matched) :-
    aggregate_all(count, ( member(e(_, Place, _, _, _), Elements), Place \== condition ), Needed),
    length(Words, Count),
    (   Cover == all
    ->  Needed =:= Count
    ;   Needed =< Count
    ),
    once(match_elements(Elements, Words, Matched, _)).

explain(Query, Winner, Rule) :-
    (   Winner \= match(Rule, _),
        grammar(semtab_rule(Rule, Index, Elements, _, _)),
        reason(Index, Elements, Query, Winner, Reason)
    ->  field(query:position, Query, Position),
        missed(Rule, Position, Reason)
    ;   true
    ).

reason(Index, Elements, Query, Winner, Reason) :-
    Query = query(Position, Keys, Words, _),
    (   index_fails(Index, Keys, Field)
    ->  swork_at(Position, Swork),
        swork_report(Swork, Report),
        Reason = [fails, 1, Field, Report]
    ;   matches(Elements, Query, _)
    ->  Winner = match(Other, _),
        Reason = [loses, Other]
    ;   longest_match(Elements, Words, Before, Unused, Rest),
        (   Rest = [Element|_]
        ->  field(e:number, Element, Number),
            nearest_word(Element, Before, Unused, Position, Field, Report),
            Reason = [fails, Number, Field, Report]
        ;   length(Unused, Count),
            Reason = [left_over, Count]
        )
    ).

index_fails(key(Class, Subset, Set), Keys, Field) :-
    (   \+ memberchk(key(Class, _, _), Keys)
    ->  Field = class
    ;   \+ memberchk(key(Class, Subset, _), Keys)
    ->  Field = index
    ;   Set \== 0,
        \+ memberchk(key(Class, Subset, Set), Keys),
        Field = index
    ).

longest_match(Elements, Words, Matched, Unused, Rest) :-
    length(Elements, Length),
    between(0, Length, Dropped),
    length(Rest, Dropped),
    append(Beginning, Rest, Elements),
    match_elements(Beginning, Words, Matched, Unused),
    !.

% Of the words that are left, the one that passes the most of the element's tests.
nearest_word(e(_, condition, _, _, _), _, _, Position, tagset, Report) :-
    !,
    swork_at(Position, Swork),
    swork_report(Swork, Report).
nearest_word(Element, Before, Unused, _, Field, Report) :-
    (   member(Field, [free, form, tagset, type, class]),
        member(Word, Unused),
        word_fails(Element, Before, Word, Found),
        Found == Field,
        word_swork(Word, Swork)
    ->  swork_report(Swork, Report)
    ;   Field = end,
        Report = []
    ).

word_fails(Element, Before, Word, Field) :-
    Element = e(_, Place, Classes, Test, _),
    ( Place == free -> true ; may_take(Place, Before, Classes, Word) ),
    (   \+ field_fits(class, Element, Before, Word)
    ->  Field = class
    ;   \+ field_fits(type, Element, Before, Word)
    ->  (   Test = type(_)
        ->  Field = type
        ;   Field = tagset
        )
    ;   \+ field_fits(form, Element, Before, Word)
    ->  Field = form
    ;   Field = free
    ).

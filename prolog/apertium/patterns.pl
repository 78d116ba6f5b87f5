:- module(apertium_patterns,
          [ token_record/1,
            word_class/4,               % +Module, +Lemma, +Tags, -Class
            class_categories/2,         % +Class, -Categories
            category_items/4,           % +Module, +Categories, +Text, -Reply
            start_state/2,              % +Module, -State
            longest_match/7,            % +Tokens, +Module, +State, +End, -Rule, -Length, -Read
            all_matches/5,              % +Tokens, +Module, +State, -Matches, -Fitting
            is_blocked/4                % +Module, +Tokens, +Disabled, +Rule
          ]).
:- encoding(utf8).
:- use_module('../fields').
:- use_module('../replies', [record/2]).
:- use_module(memo).
:- use_module(library(lists), [member/2]).

/** <module> Finding the rules whose patterns match

A rule set's patterns are a tree of categories: edge/3 and final/2. A word's class stands for the set of its
categories, and a state for a set of the tree's nodes. Both are numbered as they are met, and each step is
remembered, so the automaton is built only as far as the input needs it.
*/

% A token is a word with its class, the blank after it, and the lemma and tags that patterns are matched with.
% The only other token is pause(Kind, Blank), which no pattern matches.
:- fields(token, t(class, word, blank, lemma, tags)).

:- dynamic known_class/3, known_named/4, known_step/4, numbered/4, meaning/2.

%!  word_class(+Module, +Lemma, +Tags, -Class:integer) is det.
%
%   Lemma is in lower case and has no escapes.

word_class(Module, Lemma, Tags, Class) :-
    (   Module:named(Lemma)
    ->  (   known_named(Lemma, Tags, Module, Class)
        ->  true
        ;   classify(Module, Lemma, Tags, Class),
            remember(known_named(Lemma, Tags, Module, Class))
        )
    ;   known_class(Tags, Module, Class)
    ->  true
    ;   classify(Module, Lemma, Tags, Class),
        remember(known_class(Tags, Module, Class))
    ).

classify(Module, Lemma, Tags, Class) :-
    findall(Category, ( item(Module, Lemma, Tags, Item), Module:category(Item, Category) ), Found),
    sort(Found, Categories),
    number_of(Module, Categories, Class).

item(Module, Lemma, Tags, Item) :-
    tag_list(Tags, List),
    ( List = [First|_] -> ( Key = First ; Key = [] ) ; Key = [] ),
    (   Module:lemma_item(Lemma, Pattern, Item)
    ;   Lemma \== '',
        Module:tags_item(Key, Pattern, Item)
    ;   Module:wildcard_item(Key, Letters, Pattern, Item),
        atom_chars(Lemma, Chars),
        fits(Letters, Chars)
    ),
    fits(Pattern, List).

tag_list('', []) :-
    !.
tag_list(Tags, List) :-
    sub_atom(Tags, 0, 1, _, '<'),
    sub_atom(Tags, 1, _, 1, Inside),
    atomic_list_concat(List, '><', Inside).

% In a pattern, [] is a wildcard for one or more items. Each wildcard takes as few items as it can. That never
% loses a match, because the next wildcard can take up the rest, so there is no need to backtrack.
fits([], []).
fits([Part|Pattern], [First|Items]) :-
    (   Part == []
    ->  ( Pattern == [] -> true ; after_run(Pattern, Items) )
    ;   Part == First,
        fits(Pattern, Items)
    ).

after_run(Pattern, Items) :-
    (   up_to_run(Pattern, Items, Later, Rest)
    ->  fits(Later, Rest)
    ;   Items = [_|Others],
        after_run(Pattern, Others)
    ).

up_to_run([], [], [], []).
up_to_run([Part|Pattern], Items, Later, Rest) :-
    (   Part == []
    ->  Later = [Part|Pattern],
        Rest = Items
    ;   Items = [Part|Others],
        up_to_run(Pattern, Others, Later, Rest)
    ).

number_of(Module, Set, Number) :-
    term_hash(Set, Hash),
    (   numbered(Hash, Module, Set, Number)
    ->  true
    ;   flag(apertium_sets, Number, (Number + 1) mod 0x10000000),
        remember(meaning(Number, Set)),
        remember(numbered(Hash, Module, Set, Number))
    ).

%!  class_categories(+Class, -Categories:list(atom)) is det.

class_categories(Class, Categories) :-
    once(meaning(Class, Categories)).

%!  category_items(+Module, +Categories:list(atom), +Text:string, -Reply:string) is det.
%
%   Reply has a record item(Category, Lemma, Tags) for each item of these categories. A wildcard is a star.

category_items(Module, Categories, _, Reply) :-
    with_output_to(string(Reply),
                   forall(( member(Category, Categories),
                            Module:category(Item, Category),
                            item_parts(Module, Item, Letters, Pattern)
                          ),
                          ( starred(Letters, Pieces),
                            atomic_list_concat(Pieces, Lemma),
                            starred(Pattern, Tags),
                            record(item, [Category, Lemma, Tags])
                          ))).

item_parts(Module, Item, [Lemma], Pattern) :-
    Module:lemma_item(Lemma, Pattern, Item).
item_parts(Module, Item, [[]], Pattern) :-
    Module:tags_item(_, Pattern, Item).
item_parts(Module, Item, Letters, Pattern) :-
    Module:wildcard_item(_, Letters, Pattern, Item).

starred(Pattern, Parts) :-
    findall(Shown, ( member(Part, Pattern), ( Part == [] -> Shown = (*) ; Shown = Part ) ), Parts).

%!  start_state(+Module, -State) is det.

start_state(Module, State) :-
    number_of(Module, [0], State).

% Next is `none` if no pattern goes on. Rule is the first that ends here, or 0.
step(Module, State, Class, Next, Rule) :-
    Key is State << 28 \/ Class,
    (   known_step(Key, Next, Rule, _)
    ->  true
    ;   once(meaning(State, Nodes)),
        class_categories(Class, Categories),
        findall(To, ( member(Node, Nodes), member(Category, Categories), Module:edge(Node, Category, To) ), Tos),
        findall(Number, ( member(To, Tos), Module:final(To, Number) ), Numbers),
        sort(Numbers, Rules),
        ( Rules = [Rule|_] -> true ; Rule = 0 ),
        findall(To, ( member(To, Tos), once(Module:edge(To, _, _)) ), Inner),
        sort(Inner, Open),
        ( Open == [] -> Next = none ; number_of(Module, Open, Next) ),
        remember(known_step(Key, Next, Rule, Rules))
    ).

%!  longest_match(+Tokens, +Module, +State, +End, -Rule, -Length, -Read) is semidet.
%
%   Rule is the first of the longest rules that match, or 0. Read counts the words looked at. Fails if End
%   is `more` and the answer depends on words that have yet to come.

longest_match(Tokens, Module, State, End, Rule, Length, Read) :-
    longest(Tokens, Module, State, End, 0, 0, 0, Rule, Length, Read).

longest([], _, _, final, Read, Rule, Length, Rule, Length, Read).
longest([Token|Tokens], Module, State, End, Read0, Rule0, Length0, Rule, Length, Read) :-
    (   fields(token, Token, [class=Class])
    ->  Key is State << 28 \/ Class,
        ( known_step(Key, Next, Found, _) -> true ; step(Module, State, Class, Next, Found) ),
        Read1 is Read0 + 1,
        (   Found == 0
        ->  Rule1 = Rule0, Length1 = Length0
        ;   Rule1 = Found, Length1 = Read1
        ),
        (   Next == none
        ->  Rule = Rule1, Length = Length1, Read = Read1
        ;   longest(Tokens, Module, Next, End, Read1, Rule1, Length1, Rule, Length, Read)
        )
    ;   Rule = Rule0, Length = Length0, Read = Read0
    ).

%!  all_matches(+Tokens, +Module, +State, -Matches:list(pair), -Fitting) is det.
%
%   Matches has Rule-Length for each rule that matches, the best first. Some pattern starts with the first
%   Fitting words.

all_matches(Tokens, Module, State, Matches, Fitting) :-
    matches(Tokens, Module, State, 0, [], Matches, Fitting).

matches([t(Class, _, _, _, _)|Tokens], Module, State, Count, Shorter, Matches, Fitting) :-
    State \== none,
    step(Module, State, Class, Next, First),
    ( Next \== none ; First \== 0 ),
    !,
    Key is State << 28 \/ Class,
    once(known_step(Key, _, _, Rules)),
    Length is Count + 1,
    findall(Rule-Length, member(Rule, Rules), Found, Shorter),
    matches(Tokens, Module, Next, Length, Found, Matches, Fitting).
matches(_, _, _, Fitting, Matches, Matches, Fitting).

%!  is_blocked(+Module, +Tokens, +Disabled, +Rule) is semidet.
%
%   Apertium files a sequence of `cat-item`s under the first rule that has it. A later rule that matches
%   only by such sequences is not tried, even when the first one rejects itself.

is_blocked(Module, Tokens, Disabled, Rule) :-
    Module:pattern(Rule, Categories),
    forall(item_path(Categories, Tokens, Module, Items),
           ( path_rule(Items, Module, 0, Earlier), Earlier < Rule, \+ memberchk(Earlier, Disabled) )).

item_path([], _, _, []).
item_path([Category|Categories], [t(_, _, _, Lemma, Tags)|Tokens], Module, [Item|Items]) :-
    item(Module, Lemma, Tags, Item),
    Module:category(Item, Category),
    item_path(Categories, Tokens, Module, Items).

path_rule([], Module, Node, Rule) :-
    Module:final(Node, Rule).
path_rule([Item|Items], Module, Node, Rule) :-
    Module:category(Item, Category),
    Module:edge(Node, Category, Next),
    path_rule(Items, Module, Next, Rule).

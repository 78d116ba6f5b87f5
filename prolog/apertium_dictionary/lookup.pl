:- module(dictionary_lookup,
          [ look_up/4,                  % +View, +Seconds, +Words, -Reply
            look_up_plain/4,            % +View, +Seconds, +Words, -Reply
            describe/4,                 % +View, +Numbers, +Text, -Reply
            word_matches/4              % +View, +Lemma, +Symbols, -Matches
          ]).
:- encoding(utf8).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists)).
:- use_module('../bridge', [within/2]).
:- use_module('../fields').
:- use_module('../replies').
:- use_module(direct).
:- use_module(entries).
:- use_module(paths).

/** <module> Looking words up in an Apertium bilingual dictionary

entries.pl says what a View and a symbol are.
*/

%!  look_up(+View, +Seconds, +Words:string, -Reply:string) is det.
%
%   Words is the text of a list of Lemma-Symbols. The output is JSON, with the matches of each word as
%   `[Length, [[Symbols, Weight, Folded, Uses], ...]]`. A tag is written as minus its number.

look_up(View, Seconds, Text, Reply) :-
    term_string(Words, Text),
    within(Seconds,
           ( check_starts(View),
             findall(Shown, ( member(Word, Words), shown_matches(View, Word, Shown) ), All)
           )),
    with_output_to(string(Reply), ( begin_output, write(All) )).

shown_matches(View, Lemma-Symbols, Shown) :-
    word_matches(View, Lemma, Symbols, Matches),
    field(view:module, View, Module),
    findall([Length, Rows],
            ( member(Length-Translations, Matches),
              findall(Row, ( member(Translation, Translations), row(Translation, Module, Row) ), Rows)
            ),
            Shown).

row(translation(Written, Weight, Case, Uses), Module, [Numbers, Weight, Folded, Uses]) :-
    numbered(Written, Module, [], Numbers),
    ( Case == folded -> Folded = true ; Folded = false ).

numbered([], _, Numbers, Numbers).
numbered([Symbol|Symbols], Module, Later, Numbers) :-
    (   integer(Symbol)
    ->  Number = Symbol
    ;   Module:tag(Symbol, Index)
    ->  Number is -Index
    ),
    numbered(Symbols, Module, [Number|Later], Numbers).

%!  look_up_plain(+View, +Seconds, +Words:string, -Reply:string) is det.
%
%   Words is the text of a list of w(Lemma, Written, Tags), as sole_translation/5 takes them. Each answer
%   ends with the character 1. It is empty if it is open and `@` for an unknown word. Otherwise it has the
%   case, the number of tags left, and then letters and tags in turn, with the character 2 between them.
%   XML cannot hold these two characters.

look_up_plain(View, Seconds, Text, Reply) :-
    term_string(Words, Text),
    within(Seconds, ( check_starts(View), plain_answers(Words, View, Pieces) )),
    atomics_to_string(Pieces, Answers),
    with_output_to(string(Start), begin_output),
    string_concat(Start, Answers, Reply).

plain_answers([], _, []).
plain_answers([w(Lemma, Written, Tags)|Words], View, Shown) :-
    sole_translation(View, Lemma, Written, Tags, Answer),
    shown_answer(Answer, Shown, ['\1\'|Later]),
    plain_answers(Words, View, Later).

shown_answer(open, Shown, Shown).
shown_answer(unknown, [@|Later], Later).
shown_answer(sole(Left, Case, Pieces), [Case, '\2\', Left, '\2\'|Shown], Later) :-
    foldl(shown_piece, Pieces, Shown, Later).

shown_piece(Piece, Shown, Later) :-
    (   Piece = s(Tag)
    ->  Shown = ['\2\', Tag, '\2\'|Later]
    ;   Shown = [Piece|Later]
    ).

% lt-comp refuses a dictionary for these entries, but only in the direction and variant that have them.
check_starts(View) :-
    fields(view, View, [module=Module, direction=Direction]),
    candidates(View, '', Numbers),
    (   member(Number, Numbers),
        start(View, [Number], Paths),
        (   finished(Paths, [_|_])
        ->  Fault = "is empty"
        ;   advance(Paths, 0'\s, View, AfterBlank),
            AfterBlank \== []
        ->  Fault = "begins with a blank"
        )
    ->  Module:entry(Number, _, Line:Column, _, _),
        Module:file(File),
        ( Direction == lr -> Side = left ; Side = right ),
        raise(rules, at(File, Line, Column), "the ~w side of this entry ~w", [Side, Fault])
    ;   true
    ).

%!  word_matches(+View, +Lemma:atom, +Symbols:list, -Matches:list) is det.
%
%   Matches has Length-Translations for each beginning of the word that entries match, the longest first.
%   It is empty for an unknown word. A word without tags must match whole.

word_matches(View, Lemma, Symbols, Matches) :-
    candidates(View, Lemma, Numbers),
    start(View, Numbers, Paths),
    walk(Symbols, 1, Paths, View, [], Found),
    atom_length(Lemma, Letters),
    (   length(Symbols, Letters),
        Found \= [Letters-_|_]
    ->  Matches = []
    ;   Matches = Found
    ).

walk([], _, _, _, Matches, Matches).
walk([Symbol|Symbols], Position, Paths0, View, Matches0, Matches) :-
    advance(Paths0, Symbol, View, Paths),
    (   Paths == []
    ->  Matches = Matches0
    ;   finished(Paths, Translations),
        ( Translations == [] -> Matches1 = Matches0 ; Matches1 = [Position-Translations|Matches0] ),
        Next is Position + 1,
        walk(Symbols, Next, Paths, View, Matches1, Matches)
    ).

%!  describe(+View, +Numbers:list, +Text:string, -Reply:string) is det.
%
%   Reply has a record `entry` for each number: the number, its line, its parts, why it is not in use
%   or else `none`, and its comment.

describe(View, Numbers, _, Reply) :-
    field(view:module, View, Module),
    with_output_to(string(Reply),
                   forall(( member(Number, Numbers), Module:entry(Number, _, Line:_, _, Parts) ),
                          ( ( obstacle(View, Number, Obstacle) -> true ; Obstacle = none ),
                            ( Module:comment(Number, Comment) -> true ; Comment = '' ),
                            record(entry, [Number, Line, Parts, Obstacle, Comment])
                          ))).

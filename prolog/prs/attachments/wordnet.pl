:- module(wn_prolog,
          [ wn_sense/4,                 % +Word, ?Category, ?Number, ?Synset
            wn_word/2,                  % +Synset, ?Word
            wn_synonym/3,               % +Word, ?Category, ?Synonym
            wn_hypernym/3,              % +Word, ?Category, ?Hypernym
            wn_hyponym/3,               % +Word, ?Category, ?Hyponym
            wn_is_a/3                   % +Word, ?Category, ?Kind
          ]).
:- encoding(utf8).
:- use_module(library(apply), [exclude/3]).
:- use_module(library(error), [must_be/2]).
:- use_module(library(lists), [append/3, list_to_set/2, member/2, nth1/3]).
:- use_module('../../replies').
:- use_module('../values').

/** <module> WordNet, read from its own database files

An index file is sorted, so a word is found by bisection; a synset is named by its offset in a data file.
Nothing is held in memory. A Category is `noun`, `verb`, `adj` or `adv`. A Synset is an atom such as
`n02084071`, and may stand wherever a Word is given, to mean that one sense.
*/

%!  wn_sense(+Word, ?Category, ?Number, ?Synset) is nondet.
%
%   Sense Number of Word, counting from 1, is Synset.

wn_sense(Word, Category, Number, Synset) :-
    lemma(Word, Lemma),
    category(Category, Letter),
    with_file(index, Category, In, index_entry(In, Lemma, [_, _, Count|Fields])),
    number_string(Senses, Count),
    length(Offsets, Senses),
    once(append(_, Offsets, Fields)),
    nth1(Number, Offsets, Offset),
    atom_concat(Letter, Offset, Synset).

%!  wn_word(+Synset, ?Word) is nondet.

wn_word(Synset, Word) :-
    must_be(atomic, Synset),
    words([Synset], Word).

%!  wn_synonym(+Word, ?Category, ?Synonym) is nondet.
%
%   Synonym is another word of one of Word's senses.

wn_synonym(Word, Category, Synonym) :-
    senses(Word, Category, Synsets),
    words(Synsets, Synonym),
    lemma(Word, Lemma),
    \+ lemma(Synonym, Lemma).

%!  wn_hypernym(+Word, ?Category, ?Hypernym) is nondet.
%!  wn_hyponym(+Word, ?Category, ?Hyponym) is nondet.
%
%   A word one step above, or below, one of Word's senses.

wn_hypernym(Word, Category, Hypernym) :-
    neighbour("@", Word, Category, Hypernym).

wn_hyponym(Word, Category, Hyponym) :-
    neighbour("~", Word, Category, Hyponym).

neighbour(Symbol, Word, Category, Other) :-
    senses(Word, Category, Synsets),
    findall(Target, ( member(Synset, Synsets), pointer(Synset, Symbol, Target) ), Targets),
    words(Targets, Other).

%!  wn_is_a(+Word, ?Category, ?Kind) is nondet.
%
%   Kind is a word of one of Word's senses, or of anything above one.

wn_is_a(Word, Category, Kind) :-
    senses(Word, Category, Synsets),
    ancestors(Synsets, [], All),
    words(All, Kind).

ancestors([], _, []).
ancestors([Synset|Waiting], Seen, All) :-
    (   memberchk(Synset, Seen)
    ->  ancestors(Waiting, Seen, All)
    ;   findall(Parent, pointer(Synset, "@", Parent), Parents),
        append(Waiting, Parents, Next),
        All = [Synset|Rest],
        ancestors(Next, [Synset|Seen], Rest)
    ).

category(Category, Letter) :-
    Table = [noun-n, verb-v, adj-a, adv-r],
    ( var(Category) -> true ; must_be(oneof([noun, verb, adj, adv]), Category) ),
    member(Category-Letter, Table).

senses(Word, Category, Synsets) :-
    must_be(atomic, Word),
    category(Category, _),
    (   address(Word, Own, _)
    ->  Own == Category,
        Synsets = [Word]
    ;   findall(Synset, wn_sense(Word, Category, _, Synset), Synsets)
    ).

% Each word of some synsets, once. A given one may be in any case, or be a synset.
words(Synsets, Word) :-
    findall(Each, ( member(Synset, Synsets), synset(Synset, Words, _), member(Each, Words) ), Found),
    (   var(Word)
    ->  list_to_set(Found, Set),
        member(Word, Set)
    ;   memberchk(Word, Synsets)
    ->  true
    ;   lemma(Word, Lemma),
        once(( member(Each, Found), lemma(Each, Lemma) ))
    ).

lemma(Word, Lemma) :-
    must_be(nonvar, Word),
    atomic(Word),
    string_lower(Word, Lower),
    split_string(Lower, " ", "", Parts),
    atomic_list_concat(Parts, '_', Joined),
    atom_string(Joined, Lemma).

address(Synset, Category, Offset) :-
    atom(Synset),
    atom_length(Synset, 9),
    sub_atom(Synset, 0, 1, _, Letter),
    once(category(Category, Letter)),
    sub_string(Synset, 1, 8, 0, Digits),
    split_string(Digits, "", "0123456789", [""]),
    number_string(Offset, Digits).

synset(Synset, Words, Pointers) :-
    address(Synset, Category, Offset),
    with_file(data, Category, In, ( seek(In, Offset, bof, _), fields(In, [Digits, _, _, Hex|Fields]) )),
    sub_string(Synset, 1, 8, 0, Digits),
    string_concat("0x", Hex, Written),
    number_string(Count, Written),
    members(Count, Fields, Words, [_|Pointers]).

members(0, Rest, [], Rest) :-
    !.
members(Count, [Marked, _|Fields], [Word|Words], Rest) :-
    split_string(Marked, "(", "", [Text|_]),        % An adjective may carry its position: galore(ip).
    atom_string(Atom, Text),
    atom_value(Atom, Word),
    Fewer is Count - 1,
    members(Fewer, Fields, Words, Rest).

% The symbol of a pointer from or to an instance ends in `i`.
pointer(Synset, Symbol, Target) :-
    synset(Synset, _, Fields),
    once(append(Pointers, ["|"|_], Fields)),
    append(_, [Written, Offset, Letter|_], Pointers),
    ( Written == Symbol -> true ; string_concat(Symbol, "i", Written) ),
    atomic_list_concat([Letter, Offset], Target).

index_entry(In, Lemma, Fields) :-
    Lemma \== "",
    seek(In, 0, eof, Size),
    bisect(In, Lemma, 0, Size, Fields).

% Look at the first line that starts after the middle. The file's first line is part of the licence.
bisect(In, Lemma, Low, High, Fields) :-
    Low < High,
    Middle is (Low + High) // 2,
    seek(In, Middle, bof, _),
    skip(In, 0'\n),
    ( peek_char(In, ' ') -> Order = (>) ; fields(In, [Key|Rest]) -> compare(Order, Lemma, Key) ; Order = (<) ),
    (   Order == (=)
    ->  Fields = [Key|Rest]
    ;   Order == (<)
    ->  bisect(In, Lemma, Low, Middle, Fields)
    ;   After is Middle + 1,
        bisect(In, Lemma, After, High, Fields)
    ).

fields(In, Fields) :-
    read_string(In, "\n", "\r", _, Line),
    split_string(Line, " ", "", Parts),
    exclude(==(""), Parts, Fields).

:- meta_predicate with_file(+, +, -, 0).

with_file(Kind, Category, In, Goal) :-
    (   folder(Folder),
        member(Parts, [[Kind, '.', Category], [Category, '.', Short]]),
        memberchk(Kind-Short, [index-idx, data-dat]),
        atomic_list_concat([Folder, /|Parts], Path),
        exists_file(Path)
    ->  setup_call_cleanup(open(Path, read, In, [encoding(iso_latin_1)]), once(Goal), close(In))
    ;   raise(unavailable, nowhere,
              "WordNet was not found: install wordnet-base, or set WNHOME to its folder", [])
    ).

folder(Folder) :-
    (   getenv('WNHOME', Home),
        Home \== ''
    ->  ( atom_concat(Home, '/dict', Folder) ; Folder = Home )
    ;   member(Folder, ['/usr/share/wordnet', '/usr/local/WordNet-3.0/dict'])
    ).

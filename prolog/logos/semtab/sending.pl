:- module(logos_semtab_sending,
          [ sent_positions/5,           % +Index, +Block, +Pairs, -Position, -Sent
            exchange_remembered/1,      % +Pairs
            index_keys/2,               % +Position, -Keys
            sent_words/3,               % +Sent, +Keys, -Words
            word_position/2,            % +Word, -Position
            word_swork/2                % +Word, -Swork
          ]).
:- encoding(utf8).
:- use_module('../../fields').
:- use_module('../names').
:- use_module('../tran/rows').
:- use_module('../tran/state').
:- use_module('../tran/sworks').

/** <module> What semtab sees of the elements that a rule sends

One semtab serves all passes, so the classes that the passes invent are turned back into those of the dictionary.
The recoding is that for German source.

A word is word(Number, Position, Class, Codes, Form, Traits). Number is its place among the words sent, and Position
that of its swork, or `none` for the object that a word such as "damit" implies. Codes is [Superset, Set, Type].
Traits may have `preposition`, `governed` (it follows a preposition) and `verbal` (it takes the verbs' superforms).
*/

%!  sent_positions(+Index:integer, +Block:integer, +Pairs:list(pair), -Position:integer, -Sent:list(pair)) is semidet.
%
%   Position is the index's, and Sent has Position-Form for each of Pairs that is in the sentence. -96 stands for the
%   next verb, and -99 for the remembered element. It fails if there is no index.

sent_positions(Index, Block, Pairs, Position, Sent) :-
    (   Index == -96
    ->  next_verb(Block, Position)
    ;   pointed_position(Index, Position),
        swork_at(Position, _)
    ),
    convlist(sent_position(Block), Pairs, Sent).

sent_position(Block, Load-Form, Position-Form) :-
    (   Load == -96
    ->  next_verb(Block, Position)
    ;   Load == -99
    ->  state(remembered, Position-_)
    ;   Element is -Load,
        element_position(Element, Position)
    ),
    swork_at(Position, _).

% A verb whose target a semtab rule has already chosen is only found if Block is -98.
next_verb(Block, Position) :-
    state(match, match(_, _, End, _, _)),
    verb_from(End, Position),
    swork_at(Position, swork(_, _, _, _, Head, _)),
    ( Block == -98 ; \+ scon(Head, scon#transfer_changed, 2) ),
    !.

verb_from(From, Position) :-
    swork_at(From, Swork),
    (   field(swork:class, Swork, wc#verb)
    ->  Position = From
    ;   \+ ends_clause(Swork),
        Next is From + 1,
        verb_from(Next, Position)
    ).

ends_clause(Swork) :-
    field(swork:class, Swork, Class),
    between(wc#conjunction, wc#punctuation, Class),
    semantic_codes(Swork, [Superset, _, Type]),
    ( between(6, 10, Type) ; between(6, 10, Superset) ; Class == wc#punctuation, between(885, 887, Type) ).

%!  exchange_remembered(+Pairs:list(pair)) is det.
%
%   If Pairs send the remembered element, swap the codes that it has now with those that it had then.

exchange_remembered(Pairs) :-
    (   memberchk((-99)-_, Pairs),
        \+ state(pass, 4),
        state(remembered, Position-Then),
        swork_at(Position, Swork)
    ->  source_codes(Swork, Now),
        set_state(remembered, Position-Now),
        Then = codes(Class, Type, Form, Saved, Scons),
        maplist(set_swork_field, [class, type, form], [Swork, Swork, Swork], [Class, Type, Form]),
        field(swork:head, Swork, Head),
        ignore(set_word(Head, form, Saved)),
        set_scons(Scons, Head)
    ;   true
    ).

%!  index_keys(+Position:integer, -Keys:list) is det.
%
%   Keys has key(Class, Subset, Set) for each index that the swork is looked up under, from the most specific.

index_keys(Position, Keys) :-
    swork_at(Position, Swork),
    field(swork:class, Swork, Own),
    semantic_codes(Swork, [Superset, Set0, Type]),
    index_class(Own, Superset, Type, Class),
    (   Set0 == 0
    ->  Set = Superset
    ;   Set = Set0
    ),
    findall(key(Class, Code, Code),
            ( (   between(17, 99, Type), Set0 == 0, Code = Type     % It has no subset, so its type is its set.
              ;   Code = Set
              ;   Class == wc#noun, Code = Superset
              ),
              Code \== 0
            ),
            Others),
    list_to_set([key(Class, Type, Set)|Others], Keys).

% Process nouns and verbal adjectives are filed with their verbs.
index_class(Own, Superset, Type, Class) :-
    (   ( Own == wc#adjective ; noun_like(Own), Own < wc#nested_noun ),
        ( memberchk(Superset, [4, 7, 14, 15, 16]) ; memberchk(Type, [180, 740, 741, 742, 978]) )
    ->  Class = wc#verb
    ;   memberchk(Own-Superset, [wc#noun-13, wc#pronoun-13])
    ->  Class = wc#adjective
    ;   plain_class(Own, Type, Class)
    ).

plain_class(Own, Type, Class) :-
    (   noun_like(Own)
    ->  Class = wc#noun
    ;   Own \== wc#second_preposition
    ->  Class = Own
    ;   governing_conjunction(Type)
    ->  Class = wc#conjunction
    ;   Class = wc#preposition
    ).

noun_like(Class) :-
    (   Class == wc#set_aside
    ->  \+ first_pass
    ;   Class == wc#relative_head
    ->  \+ state(pass, 4)
    ;   memberchk(Class, [wc#noun, wc#pronoun, wc#nested_noun])
    ).

% A conjunction that takes an object, as a preposition does. The compiler needs the same list, so it supplies it.
governing_conjunction(Type) :-
    once(grammar(semtab_governing(Type))).

%!  sent_words(+Sent:list(pair), +Keys:list, -Words:list) is det.
%
%   Words are what the rules are matched against.

sent_words(Sent, [key(IndexClass, _, _)|_], Words) :-
    phrase(words(Sent, first), Words),
    foldl(place_word(IndexClass), Words, 1-[], _).

words([], _) -->
    [].
words([Position-Asked|Sent], Place) -->
    { swork_at(Position, Swork),
      asked_for(Asked, Swork, Codes, Form),
      field(swork:class, Swork, Own),
      Codes = [Superset, Set, Type]
    },
    (   { implies_object(Own, Set, Type, Class) }
    ->  [word(_, Position, Class, Codes, 5, _), word(_, none, wc#noun, [0, 0, 995], 38, _)]
    ;   { Own-Superset == wc#relative-1 }
    ->  { pronoun_form(Asked, Position, Type, Form, NounForm) },
        [word(_, Position, wc#noun, Codes, NounForm, _)]
    ;   { word_class(Own, Codes, Form, Class),
          visible_codes(Own-Place, Codes, Visible)
        },
        [word(_, Position, Class, Visible, Form, _)]
    ),
    words(Sent, later).

% 0 sends the swork's own form, -92 its saved form, and -91 its own form with its gender as the type.
asked_for(Asked, Swork, [Superset, Set, Type], Form) :-
    Swork = swork(_, OwnType, OwnForm, Word, Head, _),
    semantic_codes(Swork, [Superset, Set, _]),
    (   Asked == -91,
        scon(Head, scon#source_feature, Gender),
        between(source_gender#masculine, source_gender#neuter, Gender)
    ->  Type is Gender + 95
    ;   Type = OwnType
    ),
    (   memberchk(Asked, [0, -91])
    ->  Form = OwnForm
    ;   Asked == -92
    ->  saved_form(Word, Form)
    ;   Form = Asked
    ).

implies_object(wc#conjunction, Set, _, wc#preposition) :-
    memberchk(Set, [46, 76]).
implies_object(wc#relative, Set, Type, Class) :-
    (   Type == 325
    ->  Class = wc#conjunction
    ;   ( Type == 326 ; Set == 28 ),
        Class = wc#preposition
    ).

% A relative pronoun is sent as a noun. In TRAN2, "der" takes its case from the gender of the noun before it.
pronoun_form(0, Position, Type, Own, Form) :-
    !,
    (   Own == 1,
        state(pass, 2),
        noun_before(Position, Noun),
        scon(Noun, scon#source_feature, Gender),
        memberchk(Gender-Known, [source_gender#masculine-1, source_gender#feminine-3])
    ->  Form = Known
    ;   Own-Type == 7-104
    ->  Form = 13
    ;   memberchk(Own-Known, [1-17, 2-28, 3-21, 4-5, 5-3, 6-4, 7-92])
    ->  Form = Known
    ;   Form = 21
    ).
pronoun_form(_, _, _, Form, Form).

noun_before(Position, Noun) :-
    Before is Position - 1,
    swork_at(Before, swork(Class, _, _, _, Head, _)),
    (   Class == wc#noun
    ->  Noun = Head
    ;   Class == wc#punctuation,
        scon(Head, scon#source_feature, source_gender#neuter),
        Earlier is Before - 1,
        swork_at(Earlier, swork(wc#noun, _, _, _, Noun, _))
    ).

word_class(Own, [Superset, Set, Type], Form, Class) :-
    (   noun_like(Own),
        (   memberchk(Form, [90, 97]),
            ( Own \== wc#relative_head ; first_pass )
        ;   state(pass, 4),
            between(13, 16, Superset)
        )
    ->  Class = wc#adjective
    ;   Own == wc#relative,
        ( Superset == 11 ; memberchk(Set, [20, 21, 24]) ; Type == 911 )
    ->  Class = wc#noun
    ;   plain_class(Own, Type, Class)
    ).

% A process noun has its verb's set and subset, which must not be taken for those of a noun.
visible_codes(wc#noun-later, [Superset, _, Type], Visible) :-
    (   memberchk(Superset, [4, 7])
    ->  (   between(101, 103, Type)
        ->  Visible = [Superset, 0, Type]
        ;   Visible = [Superset, 0, 0]
        )
    ;   Type == 749,
        Visible = [0, 0, Type]
    ),
    !.
visible_codes(_, Codes, Codes).

place_word(IndexClass, word(Number, _, Class, [_, _, Type], _, Traits), Number-Before, Next-Traits) :-
    Next is Number + 1,
    findall(Trait, trait(Trait, Class, Type, Number-IndexClass, Before), Traits).

trait(preposition, wc#preposition, _, _, _).
trait(preposition, wc#conjunction, Type, _, _) :-
    governing_conjunction(Type).
trait(governed, wc#noun, _, _, Before) :-
    memberchk(preposition, Before).
trait(verbal, Class, _, Place, _) :-
    (   memberchk(Class, [wc#verb, wc#auxiliary])
    ;   memberchk(Class, [wc#adverb, wc#relative_head]),
        Place == 1-Class
    ;   memberchk(Class, [wc#adjective, wc#determiner, wc#arithmate, wc#negation]),
        state(pass, Pass),
        Pass > 2
    ).

%!  word_position(+Word, -Position:integer) is semidet.
%!  word_swork(+Word, -Swork) is semidet.
%
%   What a word stands for. They fail for an implied object, and for the `none` that a condition matches.

word_position(word(_, Position, _, _, _, _), Position) :-
    Position \== none.

word_swork(Word, Swork) :-
    word_position(Word, Position),
    swork_at(Position, Swork).

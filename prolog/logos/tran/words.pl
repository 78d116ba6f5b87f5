:- module(logos_words,
          [ enter_words/1,              % +Resolved
            override_scons/2,           % +Swork, +Row
            mark_black_hole/1           % +Row
          ]).
:- encoding(utf8).
:- use_module('../../fields').
:- use_module('../names').
:- use_module(rows).
:- use_module(state).
:- use_module(sworks).

/** <module> From resolved words to the sworks and SCONs that TRAN1 starts with
*/

%!  enter_words(+Resolved:list) is det.
%
%   Make a swork and a row for each word, from the first reading that RES left open.

enter_words(Resolved) :-
    length(Resolved, Count),
    foldl(enter_word(Count), Resolved, Sworks, 1, _),
    mark_question(Sworks),
    Reserved is Count + 20,
    set_states([input_words-Count, last_row-Reserved]),
    set_sworks(Sworks).

enter_word(Count, resolved(word(_, Hash1, Hash2, Readings), Open, Seeds), Swork, Number, Next) :-
    Next is Number + 1,
    (   nth1(Chosen, Open, open)
    ->  true
    ;   Chosen = 1
    ),
    nth1(Chosen, Readings, Reading),
    Reading = reading(Class, Superset0, Set0, Subset, Form, Gender, _, _, _, _, _),
    (   Subset == 0
    ->  Type = Set0,
        Set1 = 0
    ;   Type = Subset,
        Set1 = Set0
    ),
    edge_superset(Number, Count, Superset0, Superset1),
    (   between(1, 16, Set1)
    ->  Superset = Set1,
        Set = 0
    ;   Superset = Superset1,
        Set = Set1
    ),
    maplist(option, Readings, Options),
    word_row(Number, _{form:Form, readings:Options, chosen:Chosen, set:Set}, Row),
    Swork = swork(Class, Type, Form, Row, Row, [entry(Number, Row, 0)]),
    set_scons([scon#kind-Class, scon#subset-Type, scon#word_id-Number, scon#set-Set, scon#superset-Superset|Seeds],
              Row),
    (   Number > 1,
        Number < Count
    ->  take_target(Reading, Row)
    ;   true
    ),
    keep_hashes(Hash1-Hash2, Swork),
    override_scons(Swork, Row),
    source_gender(Gender, Row),
    mark_black_hole(Row).

option(Reading, option(Class, Set, Form, Reading)) :-
    Reading = reading(Class, _, Set, _, Form, _, _, _, _, _, _).

edge_superset(Number, Count, Given, Superset) :-
    (   Number == Count
    ->  Superset = type#eos
    ;   Number == 1
    ->  Superset = 1
    ;   Superset = Given
    ).

% An overflow code of the source word, unless it is 0, is used in place of the target's.
take_target(reading(Class, _, _, _, _, _, Pat, Source2b, Source3b, Auxiliary, Target), Row) :-
    Target = target(Overflow2a, Target2b, Target3a, Target3b, TargetPat, Gender, TargetClass),
    (   Source2b == 999
    ->  Overflow2b = Target2b,
        Overflow3a = 2
    ;   either(Source2b, Target2b, Overflow2b),
        Overflow3a = Target3a
    ),
    either(Source3b, Target3b, Overflow3b),
    set_scons([scon#overflow_2b-Overflow2b, scon#overflow_3b-Overflow3b, scon#overflow_2a-Overflow2a,
               scon#overflow_3a-Overflow3a, scon#source_pat-Pat, scon#target_class-TargetClass,
               scon#target_pat-TargetPat],
              Row),
    set_word(Row, gender, Gender),
    set_word(Row, overflow, Overflow2b),
    (   Class == wc#noun
    ->  set_scon(scon#gender, Gender, Row)
    ;   Class == wc#verb
    ->  set_scon(scon#source_feature, Auxiliary, Row)
    ;   true
    ).

either(0, Default, Default) :-
    !.
either(Value, _, Value).

keep_hashes(Hash, Swork) :-
    field(swork:word, Swork, Row),
    (   Hash = 0-_
    ->  true
    ;   set_word(Row, head, Hash)
    ),
    semantic_codes(Swork, Codes),
    Swork = swork(Class, _, Form, _, _, _),
    (   known_by_spelling(Class, Codes, Form)
    ->  set_word(Row, whole, Hash)
    ;   true
    ).

% The words that keep the hash code of the whole word, so that a tagset can ask for them by it.
known_by_spelling(wc#adjective, [Superset, _, _], Form) :-
    !,
    ( memberchk(Superset, [13, 14]) ; Form == 7 ).
known_by_spelling(wc#conjunction, [_, Set, Type], _) :-
    !,
    ( Set == 76 ; memberchk(Set-Type, [49-205, 49-234, 45-218, 45-221]) ).
known_by_spelling(Class, _, _) :-
    memberchk(Class, [wc#noun, wc#adverb, wc#pronoun, wc#second_adverb, wc#negation]).

source_gender(Gender, Row) :-
    (   memberchk(Gender-Value,
                  [ 1-source_gender#masculine, 2-source_gender#feminine, 3-source_gender#neuter,
                    101-source_gender#masculine, 102-source_gender#feminine, 103-source_gender#neuter
                  ])
    ->  set_scon(scon#source_feature, Value, Row)
    ;   true
    ).

% If the sentence ends with a question mark, its BOS says so too.
mark_question([First|Sworks]) :-
    (   last([First|Sworks], swork(_, _, _, Word, _, _)),
        saved_form(Word, form#question)
    ->  set_field(swork:type, First, type#question),
        field(swork:head, First, Row),
        set_scon(scon#subset, type#question, Row)
    ;   true
    ).

%!  override_scons(+Swork, +Row) is det.
%
%   Apply the first line of the overflow 3b table that fits the word. In a line, 0 fits anything.

override_scons(swork(Class, Type, Form, _, _, _), Row) :-
    scon(Row, scon#set, Set),
    scon(Row, scon#overflow_3b, Overflow),
    scon(Row, scon#superset, Superset),
    (   grammar(override(Class, Set, Type, Superset, Form, Overflow, Scons))
    ->  set_scons(Scons, Row)
    ;   true
    ).

%!  mark_black_hole(+Row) is det.
%
%   Note in scon#black_hole whether the English target has a place for words inside it, as in "set ... up".

mark_black_hole(Row) :-
    scon(Row, scon#kind, Class),
    scon(Row, scon#overflow_3b, Overflow),
    scon(Row, scon#superset, Superset),
    (   scon(Row, scon#overflow_2a, 1),
        (   memberchk(Class-Superset, [wc#noun-4, wc#verb-_, wc#adjective-14, wc#adjective-15])
        ;   Class-Superset == wc#adjective-16,
            Overflow \== 4
        )
    ->  set_scon(scon#black_hole, 1, Row)
    ;   set_scon(scon#black_hole, 0, Row)
    ).

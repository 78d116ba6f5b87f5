:- module(logos_readings,
          [ restore_reading/6,          % +Pointer, +Class, +Type, +Form, +Block, -Flow
            choose_reading/2,           % +Pointer, +Class
            keep_reading/1,             % +Swork
            save_form/2,                % +Pointer, +Form
            restore_form/1,             % +Pointer
            remap_form/1,               % +Pointer
            mark_following_boundary/2,  % +Pointer, +Form
            copy_hashes/2               % +From, +To
          ]).
:- encoding(utf8).
:- use_module('../../../fields').
:- use_module('../../names').
:- use_module('../classes').
:- use_module('../rows').
:- use_module('../state').
:- use_module('../sworks').
:- use_module('../words').

/** <module> Switches that change the reading or the form that RES chose for a word

A word's `readings` are option(Class, Set, Form, Reading), and `chosen` is the number of the one in use. What
TRAN1 does to a word's class and form stays with that reading.
*/

:- fields(option(class, set, form, reading)).

:- meta_predicate when_so(0, 0).

%!  restore_reading(+Pointer, +Class, +Type, +Form, +Block:integer, -Flow) is semidet.
%
%   Switch to another reading of the word, if it has one with these codes, and then go to a WC9 rule. A code of 0
%   fits any. Adverbs, prepositions and determiners each have a second class, which is tried too.

restore_reading(Pointer, Class, Type, Form, Block, Flow) :-
    pointed(Pointer, Swork),
    field(swork:word, Swork, Word),
    (   (   Wanted = Class
        ;   twin(Class, Wanted)
        ;   twin(Wanted, Class)
        ),
        other_reading(Word, Number, Option),
        fits(Option, Wanted, Type, Form)
    ->  take_reading(Number, Option, Swork),
        Flow = jump(Block)
    ;   Flow = next
    ).

twin(wc#adverb, wc#second_adverb).
twin(wc#second_preposition, wc#preposition).
twin(wc#determiner, wc#second_determiner).

other_reading(Word, Number, Option) :-
    word_of(Word, readings, Options),
    nth1(Number, Options, Option),
    \+ word_of(Word, chosen, Number).

fits(option(Class, Set, Actual, Reading), Class, Type, Form) :-
    Reading = reading(_, Superset, _, Subset, _, _, _, _, _, _, _),
    memberchk(Type, [0, Superset, Set, Subset]),
    (   memberchk(Form, [0, Actual])
    ->  true
    ;   in_superform(Class, Actual, Form)
    ).

%!  choose_reading(+Pointer:integer, +Class:integer) is semidet.
%
%   Switch to the word's first reading of Class.

choose_reading(Pointer, Class) :-
    pointed(Pointer, Swork),
    field(swork:word, Swork, Word),
    (   \+ field(swork:class, Swork, Class),
        other_reading(Word, Number, Option),
        field(option:class, Option, Class)
    ->  take_reading(Number, Option, Swork)
    ;   true
    ).

take_reading(Number, option(Class, Set, Form, Reading), Swork) :-
    Reading = reading(_, Superset, _, Subset, _, _, _, _, Source3b, _, Target),
    Target = target(Overflow2a, Overflow2b, Overflow3a, Overflow3b, _, Gender, _),
    Swork = swork(Before, _, _, Word, Head, _),
    set_scons([scon#kind-Class, scon#subset-Subset, scon#overflow_2b-Overflow2b, scon#set-Set,
               scon#overflow_3b-Overflow3b, scon#superset-Superset, scon#overflow_2a-Overflow2a,
               scon#overflow_3a-Overflow3a],
              Head),
    (   first_pass
    ->  keep_reading(Swork),
        set_word(Word, overflow, Overflow2b),
        set_field(swork:form, Swork, Form),
        set_word(Word, form, Form),
        when_so(Source3b \== 0, set_scon(scon#overflow_3b, Source3b, Head))
    ;   when_so(Class-Before \== wc#verb-wc#verb, set_field(swork:form, Swork, Form)),
        when_so(Class \== Before, set_word(Word, form, Form)),
        when_so(Class == wc#noun, set_scon(scon#gender, Overflow2b, Head))
    ),
    set_field(swork:class, Swork, Class),
    set_field(swork:type, Swork, Subset),
    set_word(Word, chosen, Number),
    set_word(Word, set, Set),
    set_word(Word, gender, Gender),
    word_of(Word, number, Address),
    (   (   head_entry(Swork, Entry)
        ;   field(swork:entries, Swork, Entries),
            last(Entries, Entry)
        )
    ->  set_field(entry:address, Entry, Address)
    ;   true
    ),
    override_scons(Swork, Head),
    mark_black_hole(Head).

when_so(Condition, Goal) :-
    (   call(Condition)
    ->  call(Goal)
    ;   true
    ).

%!  keep_reading(+Swork) is det.
%
%   Note the class and form that TRAN1 has given the reading in use.

keep_reading(swork(Class, _, Form, Word, _, _)) :-
    (   word_of(Word, chosen, Number),
        word_of(Word, readings, Options),
        nth1(Number, Options, Option)
    ->  word_of(Word, set, Set),
        set_field(option:class, Option, Class),
        set_field(option:set, Option, Set),
        set_field(option:form, Option, Form)
    ;   true
    ).

%!  save_form(+Pointer:integer, +Form:integer) is semidet.
%!  restore_form(+Pointer:integer) is semidet.
%
%   Set a word's saved form, or give its swork that form back.

save_form(Pointer, Form) :-
    pointed(Pointer, swork(_, _, _, Word, _, _)),
    set_word(Word, form, Form).

restore_form(Pointer) :-
    pointed(Pointer, Swork),
    field(swork:word, Swork, Word),
    saved_form(Word, Form),
    set_field(swork:form, Swork, Form).

%!  remap_form(+Pointer:integer) is semidet.
%
%   Change a determiner's form by the grammar's table for its set.

remap_form(Pointer) :-
    pointed(Pointer, Swork),
    Swork = swork(_, _, Old, _, Head, _),
    scon(Head, scon#set, Set),
    (   nth1(Table, [30, 32, 34, 36, 38, 40, 57, 58, 59], Set),
        grammar(remapped_form(Table, Old, New))
    ->  set_field(swork:form, Swork, New)
    ;   true
    ).

%!  mark_following_boundary(+Pointer:integer, +Form:integer) is det.
%
%   Give Form to the word after an element, if it is punctuation or a coordinating conjunction.

mark_following_boundary(Pointer, Form) :-
    pointed_position(Pointer, Position),
    Next is Position + 1,
    (   swork_at(Next, Swork),
        Swork = swork(Class, _, _, _, Head, _),
        (   Class == wc#conjunction
        ->  ( scon(Head, scon#superset, 1) ; scon(Head, scon#set, 1) )
        ;   Class == wc#punctuation
        )
    ->  set_field(swork:form, Swork, Form)
    ;   true
    ).

%!  copy_hashes(+From:integer, +To:integer) is semidet.
%
%   Give one word the hash codes of another. A tagset that asks for a noun then also accepts its relative pronoun.

copy_hashes(From, To) :-
    pointed(From, swork(_, _, _, Source, _, _)),
    pointed(To, swork(_, _, _, Target, _, _)),
    maplist(word_of(Source), [whole, head], Hashes),
    maplist(set_word(Target), [whole, head], Hashes).

:- module(logos_semtab_changes,
          [ run_semtab_rule/3           % +Rule, +Call, -Next
          ]).
:- encoding(utf8).
:- use_module('../../fields').
:- use_module('../names').
:- use_module('../tran/rows').
:- use_module('../tran/state').
:- use_module('../tran/switches/agreement').
:- use_module('../tran/switches/cases').
:- use_module('../tran/switches/features').
:- use_module('../tran/switches/parents').
:- use_module('../tran/switches/phrases').
:- use_module('../tran/switches/readings').
:- use_module('../tran/switches/targets', [blank_phrase/1]).
:- use_module('../tran/sworks').
:- use_module(sending).
:- use_module(transfers).

/** <module> Running a semtab rule's actions

While they run, the sworks that the rule matched stand in for those of the sentence. So -81 is the element after the
index, and what semtab shares with TRAN is done by TRAN's own switches.
*/

:- fields(context(index, block, repetitions, remembered)).

%!  run_semtab_rule(+Rule:integer, +Call, -Next) is det.
%
%   Call is call(Position, Block, Words, Matched). Next is `done`, or again(Outcome) if the index has new codes to be
%   looked up under. Outcome is the call's outcome if that second look-up finds no rule.

run_semtab_rule(Rule, call(Position, Block, Words, Matched), Next) :-
    grammar(semtab_rule(Rule, _, _, _, Actions)),
    swork_at(Position, Index),
    repetitions(Words, Matched, Repetitions),
    maplist(stand_in, Matched, List),
    maplist(saved, [sworks, frame, rule], Registers),
    remembered_swork(Remembered),
    set_sworks(List),
    set_states([frame-frame(0, []), rule-Rule]),
    run(Actions, context(Index, Block, Repetitions, Remembered), Next),
    set_states(Registers).

saved(Name, Name-Value) :-
    state(Name, Value).

% An implied object or a condition has no swork. absent() stands in for it: it has no fields, so an action on it fails
% and is reported.
stand_in(Word, Swork) :-
    (   word_swork(Word, Found)
    ->  Swork = Found
    ;   Swork = absent()
    ).

remembered_swork(Swork) :-
    (   state(remembered, Position-_),
        swork_at(Position, Found)
    ->  Swork = Found
    ;   Swork = none
    ).

% For each matched word, the later ones that repeat it in a coordination of prepositional phrases.
repetitions(Words, Matched, Repetitions) :-
    maplist(repeats_of(Words), Matched, Repetitions).

repeats_of(Words, Word, Sworks) :-
    convlist(repeats(Word), Words, Sworks).

repeats(word(Number, Position, Class, [_, _, Type], _, Traits), Later, Swork) :-
    \+ first_pass,
    memberchk(preposition, Traits),
    Later = word(LaterNumber, LaterPosition, Class, [_, _, Type], _, _),
    LaterNumber > Number,
    LaterPosition \== Position,
    word_swork(Later, Swork),
    Before is LaterPosition - 1,
    swork_at(Before, swork(_, Joint, _, _, Head, _)),
    ( Joint == 888 ; scon(Head, scon#superset, 1) ).

run([], _, done).
run([Action|Actions], Context, Next) :-
    (   Action = recode_index(Outcome, Set, Subset, Superset)
    ->  field(context:index, Context, Index),
        recode(Index, Set, Subset, Superset),
        Next = again(Outcome)
    ;   (   perform(Action, Context)
        ->  true
        ;   functor(Action, Name, _),
            complain("~w did nothing: an operand names an element or a VC that is not there", [Name])
        ),
        run(Actions, Context, Next)
    ).

recode(Swork, Set, Subset, Superset) :-
    field(swork:head, Swork, Head),
    subtract([scon#set-Set, scon#superset-Superset], [scon#set-0, scon#superset-0], Scons),
    set_scons(Scons, Head),
    (   Subset == 0
    ->  true
    ;   set_field(swork:type, Swork, Subset)
    ).

perform(choose_transfer(Addresses), context(Index, Block, _, _)) :-
    choose_transfer(Addresses, Block, Index).
perform(replace_target(Address, Pointer), context(_, _, Repetitions, Remembered)) :-
    pointed(Pointer, Swork),
    pointed_position(Pointer, Element),
    nth1(Element, Repetitions, Repeats),
    maplist(retarget(Address, Remembered), [Swork|Repeats]).
perform(fill_vc(Pointer, Vc, Content, Mode), _) :-
    fill_word_vc(Pointer, Vc, Content, Mode).
perform(place_preposition(Address, Pointer), context(Index, _, _, _)) :-
    pointed(Pointer, Object),
    place_preposition(Address, Index, Object).
perform(blank_phrase(Pointer), _) :-
    blank_phrase(Pointer).
perform(take_source_case(Case, Pointer), _) :-
    take_source_case(Case, Pointer).
perform(inflect(Gender, Number, Person, Case, Pointer), _) :-
    inflect(Gender, Number, Person, Case, Pointer),
    (   pointed(Pointer, Pronoun),
        antecedent(Pronoun, Noun)
    ->  inflect_swork(Gender, Number, Person, Case, Noun)
    ;   true
    ).
perform(change_swork(Pointer, Class, Type, Form), _) :-
    change_swork(Pointer, Class, Type, Form),
    pointed(Pointer, Swork),
    maplist(pass_to_phrase(Swork), [class, type, form], [Class, Type, Form]).
perform(save_form(Pointer, Form), _) :-
    save_form(Pointer, Form).
perform(note_object(Pointer), _) :-
    ignore(set_head_scon(scon#object_mark, 94, Pointer)).
perform(note_case(Pointer, Case), _) :-
    (   first_pass
    ->  true
    ;   pointed_head(Pointer, Head),
        ignore(set_word(Head, form, Case))
    ).
perform(set_scon(Pointer, Scon, Operand), _) :-
    scon_operand(Scon, Operand, Value),
    set_head_scon(Scon, Value, Pointer).
perform(set_phrase_scon(Pointer, Scon, Value), _) :-
    set_phrase_scon(Scon, Pointer, Value).
perform(set_cell(Cell, Source, Selector), _) :-
    (   Source >= 0,
        \+ memberchk(Selector, [800, 900])
    ->  set_cell(Cell, Source)
    ;   set_cell(Cell, Source, Selector)
    ).
perform(unsupported(Message), _) :-
    complain("~w", [Message]).

% The open output phrase may already have copied the swork's codes. If so, it gets the new code too.
pass_to_phrase(Swork, Field, Operand) :-
    state(phrase, Phrase),
    maplist(swork_field(word), [Swork, Phrase], [Word, Named]),
    (   Operand \== 0,
        same_term(Word, Named)
    ->  swork_field(Field, Swork, Value),
        set_swork_field(Field, Phrase, Value)
    ;   true
    ).

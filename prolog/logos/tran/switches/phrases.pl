:- module(logos_phrases,
          [ suppress_swork/0,
            begin_swork/0,
            next_swork/1,               % +Pointer
            split_loads/1,              % +Pointer
            preset_swork/4,             % +Head, +Class, +Type, +Form
            make_swork/4,               % +Class, +Type, +Form, +Head
            change_swork/4,             % +Pointer, +Class, +Type, +Form
            mark_question/0
          ]).
:- encoding(utf8).
:- use_module('../../../fields').
:- use_module('../../names').
:- use_module('../output').
:- use_module('../rows').
:- use_module('../state').
:- use_module('../sworks').
:- use_module(agreement).

/** <module> Switches that decide which sworks there are, and what codes they have

In these, 0 keeps a code and a pointer copies it. A type is a superset up to 16, a set up to 99, else a subset.
*/

%!  suppress_swork is det.
%
%   Keep the phrase open when the rule ends, so that what the next rule loads joins it.

suppress_swork :-
    set_state(suppressed, true),
    state(phrase_number, Number),
    Next is Number + 1,
    (   state(preset_for, Next)
    ->  set_state(preset_for, Number)
    ;   true
    ).

%!  begin_swork is det.
%
%   End the phrase that earlier rules left open.

begin_swork :-
    last_consumed(Swork),
    next_phrase(Swork).

last_consumed(Swork) :-
    state(last_consumed, Position),
    (   swork_at(Position, Last)
    ->  Swork = Last
    ;   state(phrase, Swork)
    ).

%!  next_swork(+Pointer:integer) is semidet.
%
%   End the phrase, with the pointed element as its head, and begin another.

next_swork(Pointer) :-
    pointed(Pointer, Swork),
    name_phrase_unless_fixed(Swork),
    (   first_pass
    ->  take_head(Swork)
    ;   true
    ),
    apply_preset,
    spread_agreement([scon#gender, scon#number, scon#person, scon#inflection]),
    begin_swork,
    set_state(made, false).

%!  split_loads(+Pointer:integer) is semidet.
%
%   Give the phrase the pointed element as its head. Each later load of the rule begins a phrase of its own.

split_loads(Pointer) :-
    pointed(Pointer, Swork),
    name_phrase_unless_fixed(Swork),
    take_head(Swork),
    spread_agreement([scon#gender, scon#number, scon#person, scon#inflection]),
    set_state(splitting, true).

take_head(swork(_, _, _, _, Head, _)) :-
    state(phrase, Phrase),
    set_field(swork:head, Phrase, Head).

%!  preset_swork(+Head:integer, +Class:integer, +Type:integer, +Form:integer) is semidet.
%
%   Settle the swork of the phrase that is being concatenated, or else of the next one. An earlier preset stands
%   unless Head is 70 or a positive pointer. One that was made without a head is also replaced if Head is an
%   ordinary pointer.

preset_swork(Head, Class, Type, Form) :-
    state(phrase_number, Number),
    (   state(suppressed, true)
    ->  set_state(preset_for, Number)
    ;   apply_preset,
        Next is Number + 1,
        set_states([preset_for-Next, preset-none])
    ),
    (   state(preset, preset(Firmness, Earlier))
    ->  true
    ;   Firmness = none,
        Earlier = []
    ),
    (   overrules(Head, Firmness)
    ->  phrase(( head_setting(Head), setting(class, Class), type_setting(Type), setting(form, Form) ),
               Settings, Earlier),
        (   Head == 0
        ->  set_state(preset, preset(weak, Settings))
        ;   set_state(preset, preset(firm, Settings))
        )
    ;   true
    ).

overrules(Head, Firmness) :-
    (   between(70, 90, Head)
    ->  true
    ;   pointer(Head)
    ->  Firmness \== firm
    ;   Head-Firmness == 0-none
    ).

head_setting(Head) -->
    (   { memberchk(Head, [0, 70]) }
    ->  []
    ;   { Pointer is -abs(Head), pointed(Pointer, Swork) },
        [head-Swork]
    ).

setting(_, 0) -->
    !.
setting(Field, Operand) -->
    { field_operand(Field, Operand, Value) },
    [Field-Value].

type_setting(Type) -->
    (   { between(1, 16, Type) }
    ->  [superset-Type]
    ;   { between(17, 99, Type) }
    ->  [set-Type]
    ;   setting(type, Type)
    ).

%!  make_swork(+Class:integer, +Type:integer, +Form:integer, +Head:integer) is semidet.
%
%   Give the open phrase its swork for the next pass, unless a head noun has been loaded into a concatenation.

make_swork(_, _, _, _) :-
    state(noun_is_head, true),
    !.
make_swork(Class, Type, Form, Pointer) :-
    pointed(Pointer, swork(_, Own, _, Word, Head, _)),
    state(phrase, Phrase),
    (   first_pass,
        state(suppressed, true)
    ->  true
    ;   set_state(fixed, true)
    ),
    set_state(made, true),
    change_field(class, Class, Phrase),
    change_field(form, Form, Phrase),
    set_field(swork:word, Phrase, Word),
    set_field(swork:head, Phrase, Head),
    (   Type =< 0
    ->  change_field(type, Type, Phrase)
    ;   set_field(swork:type, Phrase, Own),
        retype(Type, 0-99, 17-999, 100, Phrase)
    ).

change_field(_, 0, _) :-
    !.
change_field(Field, Operand, Swork) :-
    field_operand(Field, Operand, Value),
    set_swork_field(Field, Swork, Value).

% Give Swork a new superset, set or subset, as the size of Code says. A word that lacks one of the three codes repeats
% another in its place, and such a repeat changes too. It is recognised by its range, and the switches differ in these:
% Types and Supersets are the ranges in which the type and the superset count as a set, and Subset is the least subset.
retype(Code, Types, Supersets, Subset, Swork) :-
    field(swork:head, Swork, Head),
    (   Code =< 16
    ->  set_scon(scon#superset, Code, Head),
        replace_type(0-16, Code, Swork),
        replace_scon(scon#set, 0-16, Code, Head)
    ;   Code =< 99
    ->  set_scon(scon#set, Code, Head),
        replace_type(Types, Code, Swork),
        replace_scon(scon#superset, Supersets, Code, Head)
    ;   set_field(swork:type, Swork, Code),
        replace_scon(scon#set, Subset-999, Code, Head),
        replace_scon(scon#superset, Subset-999, Code, Head)
    ).

replace_type(Low-High, Code, Swork) :-
    (   field(swork:type, Swork, Type),
        between(Low, High, Type)
    ->  set_field(swork:type, Swork, Code)
    ;   true
    ).

replace_scon(Scon, Low-High, Code, Row) :-
    (   scon(Row, Scon, Old),
        between(Low, High, Old)
    ->  set_scon(Scon, Code, Row)
    ;   true
    ).

%!  change_swork(+Pointer:integer, +Class:integer, +Type:integer, +Form:integer) is semidet.
%
%   Change an input swork, for the rest of this pass.

change_swork(Pointer, Class, Type, Form) :-
    pointed(Pointer, Swork),
    change_field(class, Class, Swork),
    (   Type > 0
    ->  (   state(pass, 4)
        ->  retype(Type, 0-15, 17-99, 99, Swork)
        ;   retype(Type, 17-99, 17-99, 100, Swork)
        )
    ;   Type < 0
    ->  change_field(type, Type, Swork),
        pointed_head(Type, From),
        field(swork:head, Swork, Head),
        copy_scons([scon#set, scon#superset], From, Head)
    ;   true
    ),
    change_field(form, Form, Swork),
    (   Form < 0,
        state(pass, Pass),
        memberchk(Pass-Model, [2-Form, 3-Form, 4-Pointer]),
        Class-Type == Model-Model
    ->  pointed(Form, swork(_, _, _, Source, _, _)),
        saved_form(Source, Saved),
        field(swork:word, Swork, Word),
        set_word(Word, form, Saved)
    ;   true
    ).

%!  mark_question is det.
%
%   Give the first swork of the output, its BOS, the form of a question.

mark_question :-
    state(phrase, Open),
    state(phrases, Closed),
    last([Open|Closed], First),
    set_field(swork:form, First, form#question).

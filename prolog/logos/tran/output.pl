:- module(logos_output,
          [ emit/1,                     % +Entry
            entries_since/2,            % +Count, -Entries
            withdraw_since/2,           % +Count, -Entries
            open_phrase/1,              % +Swork
            close_phrase/0,
            next_phrase/1,              % +Swork
            phrase_is_empty/0,
            name_phrase/1,              % +Swork
            name_phrase_unless_fixed/1, % +Swork
            apply_preset/0,
            output_sworks/1             % -Sworks
          ]).
:- encoding(utf8).
:- use_module('../../fields').
:- use_module('../names').
:- use_module(rows).
:- use_module(state).
:- use_module(sworks).

/** <module> The OPADR and the sworks that a pass writes

Entries are written one after another, and each belongs to the phrase that is open. A phrase becomes one swork of the
next pass. To name a phrase is to give it the class, type, form and head of that swork.

A phrase is named after the last element that the running rule consumes, unless a switch has fixed its name. Codes that
were preset for it (switch -26) override both when it is closed.
*/

%!  emit(+Entry) is det.
%
%   Add an entry to the OPADR.

emit(Entry) :-
    state(entries, Entries),
    state(written, Count),
    More is Count + 1,
    set_states([entries-[Entry|Entries], written-More]).

%!  entries_since(+Count:integer, -Entries:list) is det.
%!  withdraw_since(+Count:integer, -Entries:list) is det.
%
%   The entries after the first Count, in order. The second also takes them out of the OPADR.

entries_since(Count, Entries) :-
    state(entries, Newest),
    state(written, Written),
    Wanted is Written - Count,
    unstack(Wanted, Newest, [], Entries).

withdraw_since(Count, Entries) :-
    entries_since(Count, Entries),
    state(entries, Newest),
    same_length(Entries, Withdrawn),
    append(Withdrawn, Kept, Newest),
    set_states([entries-Kept, written-Count]).

unstack(Wanted, Stack, Entries0, Entries) :-
    (   Wanted > 0,
        Stack = [Entry|Rest]
    ->  Fewer is Wanted - 1,
        unstack(Fewer, Rest, [Entry|Entries0], Entries)
    ;   Entries = Entries0
    ).

%!  open_phrase(+Swork) is det.
%!  close_phrase is det.
%!  next_phrase(+Swork) is det.
%
%   open_phrase/1 begins a phrase and names it after Swork for now. close_phrase/0 ends the open one. next_phrase/1
%   ends one and begins the next.

open_phrase(swork(Class, Type, Form, Word, Head, _)) :-
    state(phrase_number, Last),
    Number is Last + 1,
    state(written, Start),
    set_states([ phrase-swork(Class, Type, Form, Word, Head, []), phrase_number-Number, phrase_start-Start,
                 fixed-false, noun_is_head-false
               ]).

close_phrase :-
    apply_preset,
    state(phrase, Phrase),
    state(phrase_start, Start),
    entries_since(Start, Entries),
    set_field(swork:entries, Phrase, Entries),
    state(phrases, Phrases),
    set_state(phrases, [Phrase|Phrases]).

next_phrase(Swork) :-
    close_phrase,
    open_phrase(Swork).

%!  phrase_is_empty is semidet.
%
%   Nothing has been written to the open phrase.

phrase_is_empty :-
    state(phrase_start, Count),
    state(written, Count).

%!  name_phrase(+Swork) is det.
%!  name_phrase_unless_fixed(+Swork) is det.
%
%   Give the open phrase the codes and the head of Swork.

name_phrase(swork(Class, Type, Form, Word, Head, _)) :-
    set_state(phrase, swork(Class, Type, Form, Word, Head, [])).

name_phrase_unless_fixed(Swork) :-
    (   state(fixed, true)
    ->  true
    ;   name_phrase(Swork)
    ).

%!  apply_preset is det.
%
%   If codes were preset for the open phrase, give them to it and forget them. The register `preset` holds
%   preset(Firmness, Settings), with the newest setting first.

apply_preset :-
    (   state(phrase_number, Number),
        state(preset_for, Number),
        take_state(preset, preset(_, Settings), none)
    ->  state(phrase, Phrase),
        maplist(apply_setting(Settings, Phrase), [class, type, form, head, set, superset])
    ;   true
    ).

apply_setting(Settings, Phrase, Name) :-
    (   memberchk(Name-Value, Settings)
    ->  setting(Name, Value, Phrase)
    ;   true
    ).

setting(head, swork(_, _, _, Word, Head, _), Phrase) :-
    !,
    set_field(swork:word, Phrase, Word),
    set_field(swork:head, Phrase, Head).
setting(Name, Value, Phrase) :-
    (   memberchk(Name-Scon, [set-scon#set, superset-scon#superset])
    ->  field(swork:head, Phrase, Head),
        set_scon(Scon, Value, Head)
    ;   set_swork_field(Name, Phrase, Value)
    ).

%!  output_sworks(-Sworks:list) is det.
%
%   The closed phrases, in order.

output_sworks(Sworks) :-
    state(phrases, Reversed),
    reverse(Reversed, Sworks).

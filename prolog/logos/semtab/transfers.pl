:- module(logos_semtab_transfers,
          [ choose_transfer/3,          % +Addresses, +Block, +Index
            retarget/3,                 % +Address, +Remembered, +Swork
            fill_word_vc/4,             % +Pointer, +Vc, +Content, +Mode
            place_preposition/3         % +Address, +Verb, +Object
          ]).
:- encoding(utf8).
:- use_module('../../fields').
:- use_module('../names').
:- use_module('../tran/rows').
:- use_module('../tran/state').
:- use_module('../tran/switches/parents').
:- use_module('../tran/switches/vcs').
:- use_module('../tran/sworks').

/** <module> The semtab actions that choose target words

An address is a negated constant, or from 1000 on the constant itself. Without the dictionary, a constant's gender,
PAT and overflow are 0. The inflections are those for an English target.
*/

%!  choose_transfer(+Addresses:list(integer), +Block:integer, +Index) is semidet.
%
%   Translate the index by the one of six addresses that suits its use, unless that is 0. They are for a verb, a
%   process noun, a past participle, a present participle, an adjective and a gerundive. A Block from 1 to 6 chooses.

choose_transfer(Addresses, Block, Index) :-
    use(Block, Index, Use),
    nth1(Use, Addresses, Address),
    field(swork:head, Index, Head),
    (   (   Address == 0
        ;   % A participle that has become a plain adjective keeps its own target.
            maplist(scon(Head), [scon#kind, scon#superset, scon#source_feature], [wc#adjective, 16, 4])
        )
    ->  true
    ;   head_entry(Index, Entry),
        set_field(entry:address, Entry, Address),
        (   Addresses = [Address|_]
        ->  derive(Use, Index, Head)
        ;   true
        ),
        field(swork:entries, Index, Entries),
        (   find_vc(vc#verb_preposition, Entries, Preposition)
        ->  set_field(entry:content, Preposition, address#blank)
        ;   true
        ),
        forget_target(Head)
    ).

use(Block, swork(Class, _, _, _, Head, _), Use) :-
    scon(Head, scon#superset, Superset),
    (   between(1, 6, Block)
    ->  Use = Block
    ;   memberchk(Class, [wc#noun, wc#adjective]),
        memberchk(Superset-Adjectival, [13-5, 14-6, 15-3, 16-4])
    ->  (   Superset == 16,
            scon(Head, scon#source_feature, 4)
        ->  Use = 5
        ;   Use = Adjectival
        )
    ;   ( memberchk(Class, [wc#noun, wc#pronoun, wc#nested_noun]) ; Class == wc#set_aside, \+ first_pass ),
        memberchk(Superset, [4, 7])
    ->  Use = 2
    ;   Use = 1
    ).

% The rule gives the verb's address for this use too. So the target is made from the verb: as its noun, by the alternate
% word class, or as a participle, by the inflection.
derive(1, _, Head) :-
    (   scon(Head, scon#alternate_class, 2)
    ->  set_scon(scon#alternate_class, 1, Head)
    ;   true
    ).
derive(2, _, Head) :-
    set_scon(scon#alternate_class, 2, Head).
derive(3, _, Head) :-
    set_scon(scon#inflection, tense#past_participle, Head).
derive(4, _, Head) :-
    set_scon(scon#inflection, tense#present_participle, Head).
derive(5, _, _).
derive(6, swork(_, _, _, _, _, Entries), Head) :-
    set_scon(scon#inflection, tense#present_participle, Head),
    (   find_vc(115, Entries, Entry)
    ->  put_in_vc(add, 175, Entry)
    ;   true
    ).

forget_target(Head) :-
    set_scons([scon#transfer_changed-2, scon#target_pat-0, scon#black_hole-0], Head),
    ignore(set_word(Head, gender, 0)),
    (   first_pass
    ->  set_scon(scon#overflow_2b, 0, Head),
        set_word(Head, overflow, 0)
    ;   scon(Head, scon#kind, wc#verb)
    ->  set_scon(scon#overflow_2b, 0, Head)
    ;   true
    ).

%!  retarget(+Address:integer, +Remembered, +Swork) is semidet.
%
%   Translate a head by a constant. After TRAN1 a locked one stays. The remembered swork may have been loaded already,
%   and then changes in the output too. A relative pronoun stays, and its antecedent changes in the output.

retarget(Address, _, Pronoun) :-
    antecedent(Pronoun, swork(_, _, _, _, Noun, _)),
    !,
    state(entries, Written),
    head_entry(swork(_, _, _, _, Noun, Written), Entry),
    set_field(entry:address, Entry, Address),
    Constant is max(0, -Address),
    set_scons([scon#alternate_class-0, scon#transfer_changed-3, scon#target_pat-0, scon#constant-Constant], Noun).
retarget(Address, Remembered, Swork) :-
    Swork = swork(Class, _, _, _, Head, _),
    (   ( first_pass ; live(Head) ),
        head_entry(Swork, Entry)
    ->  set_field(entry:address, Entry, Address),
        Constant is -Address,
        set_scons([scon#transfer_changed-1, scon#target_pat-0], Head),
        (   Constant > 0
        ->  set_scon(scon#constant, Constant, Head)
        ;   true
        ),
        (   first_pass,
            memberchk(Class, [wc#adverb, wc#preposition])
        ->  set_field(swork:form, Swork, 53)
        ;   same_term(Swork, Remembered),
            state(entries, Written),
            head_entry(swork(_, _, _, _, Head, Written), Loaded)
        ->  set_field(entry:address, Loaded, Address)
        ;   true
        )
    ;   true
    ).

%!  fill_word_vc(+Pointer:integer, +Vc:integer, +Content, +Mode:integer) is semidet.
%
%   Fill a phrase's Vc, or else its vc#fallback. TRAN1 has no phrases yet, so there it is the next Vc to be written.
%   Content is address(Address), or a pointer or a VC. Mode is as in TRAN. A blank needs no VC.

fill_word_vc(Pointer, Vc, Content, Mode) :-
    (   first_pass
    ->  fill_vc(-96, Vc, 0, 0),
        state(awaited, Entries),
        fill(-96, Vc, Entries, Content, Mode)
    ;   pointed(Pointer, swork(_, _, _, _, _, Entries)),
        (   find_vc(Vc, Entries, _)
        ->  fill(Pointer, Vc, Entries, Content, Mode)
        ;   Content == address(address#blank)
        ->  true
        ;   fill(Pointer, vc#fallback, Entries, Content, Mode)
        )
    ).

fill(Where, Vc, Entries, Content, Mode) :-
    find_vc(Vc, Entries, Entry),
    (   Content = address(Address)
    ->  Constant is -Address,
        (   memberchk(Mode, [-96, -97])
        ->  put_in_vc(add, Constant, Entry)
        ;   put_in_vc(replace, Constant, Entry)
        ),
        fill_vc(Where, Vc, 0, Mode)
    ;   fill_vc(Where, Vc, Content, Mode)
    ).

%!  place_preposition(+Address:integer, +Verb, +Object) is semidet.
%
%   Put a preposition with the verb, or with the object if that has superset 1 or set 81.

place_preposition(Address, Verb, Object) :-
    (   semantic_codes(Object, [Superset, Set, _]),
        ( Superset == 1 ; Set == 81 )
    ->  field(swork:entries, Object, Entries),
        find_vc(vc#object_preposition, Entries, Entry)
    ;   field(swork:entries, Verb, Entries),
        find_vc(vc#verb_preposition, Entries, Entry)
    ),
    set_field(entry:content, Entry, Address).

:- module(sentrans_transfer,
          [ transfer/5                  % +Module, +First, +Settings, +Text, -Reply
          ]).
:- encoding(utf8).
:- use_module('../bridge').
:- use_module('../fields').
:- use_module('../replies').
:- use_module(actions, [run_record/1]).
:- use_module(encoding).
:- use_module(items).
:- use_module(why).

/** <module> Running SenTrans rules on sentences

A compiled rule set has:

  - passes_0(Mask, Items0, Run, Items): every pass that a sentence with those bits may need;
  - group(Rules): the numbers of the rules that share a pass, in order;
  - attempt(Rule, Items, Left0, Run, Left, Right): apply a rule at the first of Items. Left is `same` unless
    the rule replaces;
  - probe(Rule, Items, Left, Right-Hits) and condition(Rule, Index, Role, Items, Left, Last, Right): a rule's
    match and environments apart, for explanations. Role is `needed`, or `lenient` for what a unanimous rule
    would need if it were an ordinary one.
*/

%!  transfer(+Module, +First:integer, +Settings, +Text:string, -Reply:string) is det.
%
%   Text has sentences, of which the first has the number First. Settings is
%   settings(Disabled, Traces, Asked, Seconds). encoding.pl describes Text and the output.

transfer(Module, First, Settings, Text, Reply) :-
    read_sentences(Text, Sentences),
    Settings = settings(_Disabled, _Traces, _Asked, Seconds),
    with_output_to(string(Records),
                   ( within(Seconds, sentences(Sentences, First, Module, Settings, Pieces)),
                     begin_output
                   )),
    atomics_to_string([Records|Pieces], Reply).

sentences([], _, _, _, []).
sentences([s(Mask, Items0)|Sentences], Number, Module, Settings, Pieces) :-
    Settings = settings(Disabled, Traces, Asked, _),
    (   Traces == true
    ->  Tracing = Number
    ;   Tracing = off
    ),
    Run = run(Module, Disabled, Tracing, false),
    first_word(Items0, Opener),
    field(item:capital, Opener, Capital),
    set_field(item:capital, Opener, ''),
    (   Asked == []
    ->  Module:passes_0(Mask, Items0, Run, Items)
    ;   watched_passes(Asked, Number, Items0, Run, Items)
    ),
    !,
    (   field(run:changed, Run, true)
    ->  restore_capital(Capital, Opener, Items),
        changed_sentence(Items, Pieces, More)
    ;   same_sentence(Pieces, More)
    ),
    Next is Number + 1,
    sentences(Sentences, Next, Module, Settings, More).

% The first word is capitalised because of where it stands, so its capital is taken off before the rules run.
% Here it goes to whichever word is first now.
restore_capital(Capital, Opener, Items) :-
    (   Capital \== '',
        first_word(Items, Word)
    ->  (   same_term(Word, Opener)
        ->  set_field(item:capital, Word, Capital)
        ;   field(item:capital, Opener, Own),
            set_capital(Opener, Own),
            (   field(item:capital, Word, '')
            ->  set_capital(Word, Capital)
            ;   true
            )
        )
    ;   true
    ).

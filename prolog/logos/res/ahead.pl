:- module(logos_res_ahead,
          [ ahead/3,                    % +Sought, +State, +Position
            outside_brackets/4,         % +State, +From, -Position, -Word
            verb_reading/3              % +Certainty, +Word, -Reading
          ]).
:- encoding(utf8).
:- use_module('../../fields').
:- use_module('../names').
:- use_module(state).

/** <module> Looking to the right for a verb or a comma
*/

%!  ahead(+Sought, +State, +Position) is semidet.
%
%   The words after Position, outside brackets, have what is Sought: an unambiguous `verb`, `no_verb` of that kind,
%   a `possible_verb`, or a `comma` that does not directly follow a possible verb.

ahead(verb, State, Position) :-
    once(( after(State, Position, _, Word), verb_reading(unambiguous, Word, _) )).
ahead(no_verb, State, Position) :-
    \+ ahead(verb, State, Position).
ahead(possible_verb, State, Position) :-
    once(( after(State, Position, _, Word), verb_reading(possible, Word, _) )).
ahead(comma, State, Position) :-
    after(State, Position, Comma, Word),
    open_reading(Word, Reading),
    fields(res_reading, Reading, [class=wc#punctuation, type=Type, subset=Subset]),
    ( Type =:= 2 ; Subset =:= 888 ),
    Before is Comma - 1,
    \+ ( word_at(State, Before, Previous), verb_reading(possible, Previous, _) ),
    !.

after(State, Before, Position, Word) :-
    From is Before + 1,
    outside_brackets(State, From, Found, Next),
    (   Position-Word = Found-Next
    ;   after(State, Found, Position, Word)
    ).

%!  outside_brackets(+State, +From, -Position, -Word) is semidet.
%
%   The first word from From on that is neither a bracket nor between brackets.

outside_brackets(State, From, Position, Word) :-
    scan(State, From, outside, Position, Word).

scan(State, At, Side, Position, Word) :-
    word_at(State, At, Here),
    field(res_word:readings, Here, [Reading|_]),
    fields(res_reading, Reading, [class=Class, type=Type]),
    Next is At + 1,
    (   Class =:= wc#punctuation, bracket(Type, NewSide) -> scan(State, Next, NewSide, Position, Word)
    ;   Side == inside -> scan(State, Next, Side, Position, Word)
    ;   Position-Word = At-Here
    ).

bracket(6, inside).
bracket(26, inside).
bracket(7, outside).
bracket(27, outside).

%!  verb_reading(+Certainty, +Word, -Reading) is nondet.
%
%   An open reading that a subchange marks as an `unambiguous` verb, or at least a `possible` one.

verb_reading(Certainty, Word, Reading) :-
    open_reading(Word, Reading),
    fields(res_reading, Reading, [class=Class, subchange=Subchange]),
    ( Class =:= wc#verb -> true ; Class =:= wc#auxiliary ),
    (   between(subchange#transitive_rival, subchange#auxiliary, Subchange)
    ->  true
    ;   Certainty == possible,
        between(subchange#possible_verb, subchange#last_possible_verb, Subchange)
    ).

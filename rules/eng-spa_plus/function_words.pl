% English words that tell what their neighbours are, by their written forms.

:- encoding(utf8).
:- ensure_loaded(english).

among(Form, Words) :-
    lower(Form, Word),
    memberchk(Word, Words).

subject(Form) :-
    among(Form, [i, he, she, we, they]).

article(Form) :-
    among(Form, [the, a, an, his, its, their, our, my, your]).

% No noun phrase starts with one of these.
closes(Form) :-
    memberchk(Form, ['.', ',', ;, :, ?, !, ')', and, or, but, to, of, in, on, at, with, for, from, by]).

preposition(Form) :-
    among(Form, [on, in, about, over, under, above, below, behind, against, around, near, inside, outside, within,
                 throughout, across, along, beyond, beneath, after, before, until, since, as, like, through, by]).

modal(Form) :-
    memberchk(Form, [can, could, will, would, should, must, might, may, shall, cannot, did, does, 'can\'t', 'won\'t',
                     'don\'t', 'didn\'t', 'doesn\'t', 'can’t', 'won’t', 'don’t', 'didn’t', 'doesn’t']).

auxiliary(Form) :-
    ( modal(Form) -> true ; memberchk(Form, [is, are, was, were, has, have, had]) ).

takes_clause(Form) :-
    memberchk(Form, [say, says, said, think, thought, believe, believed, believes, suggest, suggests, suggested, mean,
                     means, meant, show, shows, showed, shown, found, argue, argued, claim, claimed, ensure, fact, is]).

% Between these words, 's is a possessive and not "is".
owns(Owner, Next) :-
    \+ among(Owner, [he, she, it, that, what, who, let, here]),
    \+ article(Next),
    \+ memberchk(Next, [not, been, going]).

%!  cue(+Tense, +Left, +Form, +Right, -Cue) is semidet.
%
%   The strongest cue to whether Form, between Left and Right, is a verb in this tense.

cue(Tense, Left0, Form, Right, Cue) :-
    lower(Left0, Left),
    once(evidence(Tense, Left, Form, Right, Cue)).

evidence(inf, Left, _, _, after_modal) :-
    modal(Left).
evidence(inf, to, _, Right, after_to) :-
    article(Right).
evidence(pp, Left, _, _, after_auxiliary) :-
    memberchk(Left, [have, has, had, is, are, was, were, be, been, being]).
evidence(pp, _, _, by, has_agent).
evidence(pp, _, Form, _, often_passive) :-
    memberchk(Form, [based, located, situated, involved, related, associated, known, called, named, linked, designed]).
evidence(Tense, Left, _, _, after_subject) :-
    memberchk(Left, [i, he, she, we, they]),
    memberchk(Tense, [pres, pri, past]).
evidence(Tense, Left, _, _, no_verb_here) :-
    memberchk(Left, [the, a, an, his, its, their, our, my, your, of, in, for, with, from, by, on, at]),
    memberchk(Tense, [inf, pres, pri, past]).
evidence(past, _, Form, _, rarely_passive) :-
    memberchk(Form, [said, told, added, explained, died, happened, continued, remained, returned, seemed, appeared,
                     lived, arrived, ended, looked, worked, occurred, existed, emerged, failed, agreed, decided,
                     started, tried, wanted, stayed, waited, walked, laughed, smiled, replied, refused, insisted,
                     argued, resulted]).
evidence(pres, you, _, Right, ends_clause) :-
    memberchk(Right, ['.', ?, !]).
evidence(past, Left, _, _, in_relative) :-
    memberchk(Left, [who, which, that]).
evidence(past, _, _, that, has_object).
evidence(Tense, _, _, Right, has_object) :-
    memberchk(Tense, [past, pri]),
    memberchk(Right, [the, a, an, his, its, their, our, my, your]).

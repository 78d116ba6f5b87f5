:- module(prs_predefined,
          [ strip_trailing_underscore/2,    % +Constant, ?Stripped
            concat_preds/3,                 % +First, +Second, ?Joined
            new_constant/2,                 % +Stem, -Constant
            generated_symbol/2              % +Prefix, -Constant
          ]).
:- encoding(utf8).
:- use_module('../history', [from_xfr_history/4, current_xfr_history_displacement/1]).
:- use_module(parameters, [getp/1, setp/1]).
:- use_module(printing).
:- use_module(sicstus).
:- use_module(utilities).
:- use_module(wordnet).
:- use_module('../journal', []).
:- use_module('../values', []).

/** <module> The attachments that need no code file

Users' modules inherit from this one, so they see all that it defines or imports. That is why it qualifies
its calls to the engine, and names its private predicates with a space.
*/

%!  strip_trailing_underscore(+Constant, ?Stripped) is semidet.

strip_trailing_underscore(Constant, Stripped) :-
    (   atom(Constant),
        atom_concat(Stem, '_', Constant)
    ->  prs_values:atom_value(Stem, Value),
        Stripped = Value
    ;   error:must_be(nonvar, Constant),
        Stripped = Constant
    ).

%!  concat_preds(+First, +Second, ?Joined) is semidet.

concat_preds(First, Second, Joined) :-
    atomic_list_concat([First, '_', Second], Joined0),
    Joined = Joined0.

%!  new_constant(+Stem, -Constant) is det.
%!  generated_symbol(+Prefix, -Constant) is det.
%
%   Stem with the lowest number that makes a constant which this request has neither made nor been given.

new_constant(Stem, Constant) :-
    error:must_be(atomic, Stem),
    ( prs_journal:recalled(constants(Stem), Last) -> First is Last + 1 ; First = 1 ),
    between(First, inf, Number),
    atom_concat(Stem, Number, Name),
    \+ prs_journal:recalled(constant(Name), _),
    \+ 'in the input'(Name),
    !,
    prs_journal:remember(constants(Stem), Number),
    prs_journal:remember(constant(Name), made),
    prs_values:atom_value(Name, Value),
    Constant = Value.

generated_symbol(Prefix, Constant) :-
    new_constant(Prefix, Constant).

% Only the closing letters and digits are looked for, since the input may spell the rest with escapes.
'in the input'(Name) :-
    prs_journal:recalled(input, Text),
    once(( sub_atom(Name, _, _, 0, End),
           forall(sub_atom(End, _, 1, _, Char), ( Char @=< z, char_type(Char, csym) ))
         )),
    sub_string(Text, _, _, _, End).

:- module(prs_parameters,
          [ setp/1,                     % +Parameter
            getp/1,                     % ?Parameter
            presetting/2,               % +Rules, :Directive
            forget_presets/1            % +Rules
          ]).
:- encoding(utf8).
:- use_module('../journal').

/** <module> Parameters that attachments set and read

What a directive sets is the starting value in every request. What a rule sets lasts until the request ends.
*/

:- dynamic preset/2.                    % Rules, Parameter
:- meta_predicate presetting(+, 0).

%!  setp(+Parameter) is det.
%!  getp(?Parameter) is semidet.
%
%   Set and read a parameter, such as `depth(3)`.

setp(Parameter) :-
    functor(Parameter, Name, Arity),
    (   recalled(presetting, Rules)
    ->  asserta(preset(Rules, Parameter))
    ;   remember(parameter(Name/Arity), Parameter)
    ).

getp(Parameter) :-
    functor(Parameter, Name, Arity),
    functor(Value, Name, Arity),
    (   recalled(parameter(Name/Arity), Value)
    ->  true
    ;   nb_current(prs_rules, Rules),
        preset(Rules, Value)
    ->  true
    ),
    Parameter = Value.

%!  presetting(+Rules, :Directive) is semidet.
%!  forget_presets(+Rules) is det.
%
%   Run a directive of the rule set Rules, outside any request; forget what its directives have set.

presetting(Rules, Directive) :-
    setup_call_cleanup(( clear_journal, running_rules(Rules), remember(presetting, Rules) ),
                       once(Directive),
                       clear_journal).

forget_presets(Rules) :-
    retractall(preset(Rules, _)).

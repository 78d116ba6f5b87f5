:- module(prs_isolation,
          [ has_trusted_code/1,         % +Rules
            isolated/2                  % +Trusted, :Goal
          ]).
:- encoding(utf8).
:- use_module(library(lists), [member/2]).
:- autoload(library(prolog_wrap), [wrap_predicate/4]).

/** <module> Running rules so that their attachments leave no trace

Untrusted code can only print. Trusted code can do more, so its clauses, flags, global variables and random
numbers are put back afterwards, and the files that it opens for writing get nothing. A call that could not be
undone, such as shell/1, throws `outside_effect` instead.
*/

:- meta_predicate isolated(+, 0).

%!  has_trusted_code(+Rules:module) is semidet.

has_trusted_code(Rules) :-
    current_predicate(Rules:code_bundle/1),
    Rules:code_bundle(Bundle),
    sub_atom(Bundle, 0, _, _, '[trusted').

%!  isolated(+Trusted:boolean, :Goal) is semidet.
%
%   Call Goal once. It may be started again from the beginning.

isolated(false, Goal) :-
    silently(Goal).
isolated(true, Goal) :-
    guard_effects,
    (   nb_current(prs_isolated, true)
    ->  undone(Goal)
    ;   after_loading(Goal, [])
    ).

undone(Goal) :-
    setup_call_cleanup(save_state(State), snapshot(silently(Goal)), restore_state(State)).

% A file that is loaded inside a snapshot loses its dynamic clauses for good. So an attempt that wants a file
% is dropped, and made again once the file is there.
after_loading(Goal, Loaded) :-
    nb_setval(prs_wanted, none),
    (   catch(undone(Goal), outside_effect, Refused = true),
        nb_getval(prs_wanted, none)
    ->  ( Refused == true -> throw(outside_effect) ; true )
    ;   nb_getval(prs_wanted, File-Options),
        ( memberchk(File, Loaded) -> throw(outside_effect) ; true ),
        silently(load_files(File, Options)),
        after_loading(Goal, [File|Loaded])
    ).

:- multifile user:prolog_load_file/2.

user:prolog_load_file(Module:Spec, Options) :-
    nb_current(prs_isolated, true),
    absolute_file_name(Spec, File, [file_type(prolog), access(read), file_errors(fail)]),
    (   source_file(File)
    ->  \+ memberchk(if(not_loaded), Options)
    ;   nb_setval(prs_wanted, (Module:File)-Options),
        throw(outside_effect)
    ).

silently(Goal) :-
    current_output(Output),
    findall(Alias-Stream, named_output(Alias, Stream), Aliases),
    setup_call_cleanup(
        (   open_null_stream(Null),
            forall(member(Alias-_, Aliases), set_stream(Null, alias(Alias))),
            set_output(Null)
        ),
        once(Goal),
        (   forall(member(Alias-Stream, Aliases), set_stream(Stream, alias(Alias))),
            set_output(Output),
            close(Null, [force(true)])
        )).

named_output(Alias, Stream) :-
    (   member(Alias, [user_output, user_error]),
        once(stream_property(Stream, alias(Alias)))
    ;   stream_property(Stream, output),
        stream_property(Stream, alias(Alias)),
        \+ memberchk(Alias, [user_output, user_error])
    ).

save_state(state(Random, Flags, Variables, Outer)) :-
    findall(Seed, random_property(state(Seed)), Random),
    findall(Key-Value, ( current_flag(Key), get_flag(Key, Value) ), Flags),
    findall(Key-Value, users_variable(Key, Value), Variables),
    ( nb_current(prs_isolated, Outer) -> true ; Outer = false ),
    nb_setval(prs_isolated, true).

restore_state(state(Random, Flags, Variables, Outer)) :-
    nb_setval(prs_isolated, Outer),
    forall(member(Seed, Random), set_random(state(Seed))),
    forall(current_flag(Key), ( memberchk(Key-Value, Flags) -> set_flag(Key, Value) ; set_flag(Key, 0) )),
    findall(Key, users_variable(Key, _), Keys),
    forall(( member(Key, Keys), \+ memberchk(Key-_, Variables) ), nb_delete(Key)),
    forall(member(Key-Value, Variables), nb_setval(Key, Value)).

users_variable(Key, Value) :-
    nb_current(Key, Value),
    \+ ( member(Prefix, [prs_, $]), sub_atom(Key, 0, _, _, Prefix) ).

% The guards stay in place, and do nothing outside isolated/2.
guard_effects :-
    forall(( effect(Head, Instead), \+ guarded(Head) ),
           wrap_predicate(Head, prs_isolation, Original, prs_isolation:guard(Instead, Original))).

guarded(Head) :-
    '$wrapped_predicate'(Head, Wrappers),
    memberchk(prs_isolation-_, Wrappers).

effect(system:open(_, Mode, Stream), open(Mode, Stream, [])).
effect(system:open(_, Mode, Stream, Options), open(Mode, Stream, Options)).
effect(Module:Head, refuse) :-
    member(Module:Name/Arity,
           [ system:tell/1, system:append/1, system:shell/2, system:delete_file/1, system:rename_file/2,
             system:make_directory/1, system:delete_directory/1, process:process_create/3, socket:tcp_socket/1
           ]),
    current_predicate(Module:Name/Arity),
    functor(Head, Name, Arity).

:- public guard/2.
:- meta_predicate guard(+, 0).

guard(Instead, Original) :-
    (   nb_current(prs_isolated, true),
        \+ subsumes_term(open(read, _, _), Instead)
    ->  instead(Instead)
    ;   call(Original)
    ).

instead(open(_, Stream, Options)) :-
    open_null_stream(Stream),
    forall(member(alias(Alias), Options), set_stream(Stream, alias(Alias))).
instead(refuse) :-
    throw(outside_effect).

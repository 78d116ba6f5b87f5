:- module(loader,
          [ load_runtime/2,             % +File, -Reply
            compile_rules/4,            % +Module, +Compiled, +Text, -Reply
            load_rules/3,               % +Module, +File, -Reply
            unload_rules/2,             % +Module, -Reply
            echo/2                      % +Text, -Reply
          ]).
:- use_module(replies).

/** <module> Loading the run time and compiled rule sets

Prolog prints a fault in a file and carries on without the clause. Here such a fault is an error.
*/

:- dynamic loading/0, complaint/1, confirmed/1, loading_runtime/0, found/3.
:- multifile user:message_hook/3, user:prolog_load_file/2.

%!  loaded(+Module) is nondet.
%!  unloading(+Module) is nondet.
%
%   Hooks for a run time that keeps more for a rule set than its clauses. If loaded/1 throws, the rule set
%   is unloaded again.

:- multifile loaded/1, unloading/1.

user:message_hook(Message, Kind, _) :-
    loading,
    memberchk(Kind, [error, warning]),
    assertz(complaint(Message)).

%!  load_runtime(+File:string, -Reply:string) is det.
%
%   Load a module of the run time.

load_runtime(File, "") :-
    setup_call_cleanup(assertz(loading_runtime),
                       strictly(load_files(user:File, [if(not_loaded), imports([]), optimise(true)])),
                       retractall(loading_runtime)).

% Load a module of the run time by way of the cache (see prolog_host/code.py), and import from it. Most
% requests are for a module that is loaded already, and Prolog would look for its file again each time.
user:prolog_load_file(Module:Spec, Options) :-
    loading_runtime,
    memberchk(if(not_loaded), Options),
    current_predicate(python:cached_code/2),
    spec_file(Spec, File),
    source_file(File),
    current_predicate(system:'$already_loaded'/4),
    system:'$already_loaded'(Spec, File, Module, Options).

% A plain name means another file in each folder.
spec_file(Spec, File) :-
    ( ( atom(Spec) ; Spec = _/_ ), prolog_load_context(directory, Folder) -> true ; Folder = '' ),
    (   found(Spec, Folder, File)
    ->  true
    ;   absolute_file_name(Spec, File, [extensions([pl]), access(read), file_errors(fail)]),
        assertz(found(Spec, Folder, File)),
        ignore(load_cached(File))
    ).

load_cached(File) :-
    \+ source_file(File),
    file_name_extension(Base, pl, File),
    file_name_extension(Base, qlf, Shipped),
    \+ exists_file(Shipped),
    atom_string(File, Source),
    python:cached_code(Source, Answer),
    through_cache(Answer, File).

through_cache(Answer, File) :-
    string_concat("load ", Compiled, Answer),
    atom_string(Name, Compiled),
    catch(open_binary(Name, Stream), error(_, _), fail),
    load_stream(=(Stream), File, [format(qlf)]).
through_cache(Answer, File) :-
    string_concat("make ", Draft, Answer),
    atom_string(Compiled, Draft),
    findall(Message, complaint(Message), Earlier),
    (   catch(load_stream(open(File, read), File, ['$qlf'(Compiled), optimise(true)]), error(_, _), fail),
        \+ complaint(_),
        \+ confirmed(_)
    ->  python:compiled_code("keep", _)
    ;   python:compiled_code("discard", _),
        load_again(File, Earlier)
    ).

% Writing may have stopped the load half way. A fault that is not the cache's is reported again here.
% It is then confirmed, since the file is not read once more when a file that imports it is loaded again.
load_again(File, Earlier) :-
    retractall(complaint(_)),
    load_stream(open(File, read), File, [optimise(true)]),
    forall(retract(complaint(Message)), assertz(confirmed(Message))),
    forall(member(Message, Earlier), assertz(complaint(Message))).

%!  compile_rules(+Module:atom, +Compiled:atom, +Text:string, -Reply:string) is det.
%
%   Load generated clauses, and leave them in the `.qlf` file Compiled, unless that is ''.

compile_rules(Module, Compiled, Text, "") :-
    (   Compiled == ''
    ->  Options = []
    ;   Options = ['$qlf'(Compiled)]
    ),
    format(atom(Name), '/xfer/~w.pl', [Module]),    % No such file exists. The name is the same in any cache.
    strictly(load_stream(open_string(Text), Name, Options)),
    announce(Module).

%!  load_rules(+Module:atom, +File:string, -Reply:string) is det.
%
%   Load a file that compile_rules/4 left.

load_rules(Module, File, "") :-
    strictly(load_compiled(File)),
    announce(Module).

load_compiled(File) :-
    atom_string(Name, File),
    load_stream(open_binary(Name), Name, [format(qlf)]).

open_binary(File, Stream) :-
    open(File, read, Stream, [type(binary)]).

% Given a path, load_files/2 and qcompile/2 look its folder up by inode among the folders seen before. In
% SWI-Prolog 9.0.4 that finds the wrong one once a folder has been replaced, as the cache's may be.
load_stream(Open, Name, Options) :-
    setup_call_cleanup(call(Open, Stream),
                       load_files(user:Name, [stream(Stream), imports([])|Options]),
                       close(Stream)).

announce(Module) :-
    catch(forall(loaded(Module), true), Fault, ( unload_rules(Module, _), throw(Fault) )).

%!  unload_rules(+Module:text, -Reply:string) is det.
%
%   Free the clauses of a rule set.

unload_rules(Name, "") :-
    atom_string(Module, Name),
    forall(unloading(Module), true),
    forall(module_property(Module, file(File)), unload_file(File)),
    garbage_collect_clauses.

%!  echo(+Text:string, -Reply:string) is det.
%
%   Show that Prolog answers.

echo(Text, Reply) :-
    with_output_to(string(Reply), (begin_output, write(Text))).

strictly(Goal) :-
    retractall(complaint(_)),
    retractall(confirmed(_)),
    setup_call_cleanup(assertz(loading), Goal, retractall(loading)),
    (   ( confirmed(Message) ; complaint(Message) )
    ->  message_text(Message, Text),
        raise(internal, nowhere, "Prolog could not load a file: ~w", [Text])
    ;   true
    ).

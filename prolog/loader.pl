:- module(loader,
          [ load_runtime/2,             % +File, -Reply
            compile_rules/2,            % +File, -Reply
            load_rules/2,               % +File, -Reply
            unload_rules/2,             % +Module, -Reply
            echo/2                      % +Text, -Reply
          ]).
:- encoding(utf8).
:- use_module(replies).

/** <module> Loading the run time and compiled rule sets

Prolog prints a fault in a file and carries on without the clause. Here such a fault is an error.
*/

:- dynamic loading/0, complaint/1.
:- multifile user:message_hook/3.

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
    strictly(load_files(user:File, [if(not_loaded), imports([]), optimise(true)])).

%!  compile_rules(+File:string, -Reply:string) is det.
%
%   Load generated clauses, and leave a `.qlf` file of them beside File.

compile_rules(File, "") :-
    file_name_extension(Base, _, File),
    file_name_extension(Base, qlf, Compiled),
    load_opened(File, [encoding(utf8)], ['$qlf'(Compiled)]),
    announce(File).

%!  load_rules(+File:string, -Reply:string) is det.
%
%   Load a file that compile_rules/2 left.

load_rules(File, "") :-
    load_opened(File, [type(binary)], [format(qlf)]),
    announce(File).

% Given a path, load_files/2 and qcompile/2 look its folder up by inode among the folders seen before. In
% SWI-Prolog 9.0.4 that finds the wrong one once a folder has been replaced, as the cache's may be.
load_opened(File, OpenOptions, Options) :-
    atom_string(Name, File),
    setup_call_cleanup(open(Name, read, Stream, OpenOptions),
                       strictly(load_files(user:Name, [stream(Stream), imports([])|Options])),
                       close(Stream)).

% A rule set's file is named after its module.
announce(File) :-
    file_base_name(File, Base),
    file_name_extension(Name, _, Base),
    atom_string(Module, Name),
    catch(forall(loaded(Module), true), Fault, ( unload_rules(Name, _), throw(Fault) )).

%!  unload_rules(+Module:string, -Reply:string) is det.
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
    setup_call_cleanup(assertz(loading), Goal, retractall(loading)),
    (   retract(complaint(Message))
    ->  message_text(Message, Text),
        raise(internal, nowhere, "Prolog could not load a file: ~w", [Text])
    ;   true
    ).

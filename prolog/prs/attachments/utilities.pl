:- module(prs_utilities,
          [ strict_member/2, strict_memberchk/2, contains_somewhere/2, vartail/2, vt_append/2, vt_member/2,
            list_to_vtlist/2, null_vtlist/1, unkey/2, concat_list/2, atom_to_num/2, get_option/3,
            get_optional/3, get_option_list/4, file_suffix/2, dir_and_file/3, file_name_concat/3,
            add_dir_slash/2, strip_file_suffix/3
          ]).
:- encoding(utf8).
:- use_module(library(error), [must_be/2]).
:- use_module(library(lists), [append/3, last/2]).
:- use_module(library(occurs), [sub_var/2]).
:- use_module(library(pairs), [pairs_values/2]).
:- use_module('../values', [atom_value/2]).

/** <module> XLE's utilities for lists, atoms and file names

They only compute: a file name is just text here. Text that spells a number becomes that number, as in a fact.
*/

%!  strict_member(+Item, +List) is nondet.
%!  strict_memberchk(+Item, +List) is semidet.
%!  contains_somewhere(+Item, +Term) is semidet.
%
%   Item is identical to an element of List, or to a part of Term. Nothing is bound.

strict_member(Item, List) :- vt_member(Element, List), Element == Item.
strict_memberchk(Item, List) :- once(strict_member(Item, List)).
contains_somewhere(Item, Term) :- once(sub_var(Item, Term)).

%!  vartail(+Open, -Tail) is semidet.
%!  vt_append(+Open, +More) is semidet.
%!  vt_member(?Item, +Open) is nondet.
%!  list_to_vtlist(+List, -Open) is det.
%!  null_vtlist(?Open) is semidet.
%
%   An open list ends in a variable, which only vt_append/2 binds.

vartail(Open, Tail) :-
    (   var(Open)
    ->  Tail = Open
    ;   Open = [_|Rest],
        vartail(Rest, Tail)
    ).

vt_append(Open, More) :- vartail(Open, More).

vt_member(Item, Open) :-
    nonvar(Open),
    Open = [First|Rest],
    ( Item = First ; vt_member(Item, Rest) ).

list_to_vtlist(List, Open) :- must_be(list, List), append(List, _, Open).

null_vtlist(Open) :- var(Open).

%!  unkey(+Pairs, -Values) is semidet.

unkey(Pairs, Values) :- must_be(list, Pairs), pairs_values(Pairs, Values).

%!  concat_list(+Constants, ?Joined) is semidet.

concat_list(Constants, Joined) :-
    atomic_list_concat(Constants, Atom),
    spelt(Atom, Joined).

spelt(Atom, Constant) :-
    ( Constant == Atom -> true ; atom_value(Atom, Value), Constant = Value ).

%!  atom_to_num(+Constant, ?Number) is semidet.

atom_to_num(Constant, Number) :-
    must_be(atomic, Constant),
    ( number(Constant) -> Value = Constant ; atom_number(Constant, Value) ),
    Number = Value.

%!  get_optional(+Option, ?Value, +Arguments) is semidet.
%!  get_option(+Option, ?Value, +Arguments) is semidet.
%!  get_option_list(+Option, ?Values, +Arguments, +Terminators) is semidet.
%
%   Value follows the first Option in Arguments. Values follow it up to a terminator, or to the end.
%   All fail if Option is missing, and all but get_optional/3 say so.

get_optional(Option, Value, Arguments) :- after(Option, Arguments, [Value|_]).

get_option(Option, Value, Arguments) :- required(Option, Arguments, [Value|_]).

get_option_list(Option, Values, Arguments, Terminators) :-
    required(Option, Arguments, After),
    once(( append(Before, Rest, After),
           ( Rest = [Next|_] -> memberchk(Next, Terminators) ; true )
         )),
    Values = Before.

after(Option, Arguments, After) :-
    must_be(list, Arguments),
    once(append(_, [Option|Rest], Arguments)),
    After = Rest.

required(Option, Arguments, After) :-
    (   after(Option, Arguments, Rest)
    ->  After = Rest
    ;   format(user_error, "the option ~w is missing~n", [Option]),
        fail
    ).

%!  file_suffix(+Path, ?Suffix) is semidet.
%!  strip_file_suffix(+Path, +Suffix, ?Stem) is semidet.
%
%   Suffix follows the last period of the file's name. One to strip may be written with its period.

file_suffix(Path, Suffix) :-
    split_path(Path, _, File),
    atomic_list_concat([_, Second|Others], '.', File),
    last([Second|Others], Last),
    spelt(Last, Suffix).

strip_file_suffix(Path, Suffix, Stem) :-
    ( sub_atom(Suffix, 0, _, _, '.') -> Ending = Suffix ; atom_concat('.', Suffix, Ending) ),
    atom_concat(Atom, Ending, Path),
    spelt(Atom, Stem).

%!  dir_and_file(+Path, ?Folder, ?File) is semidet.
%!  file_name_concat(+Folder, +File, ?Path) is semidet.
%!  add_dir_slash(+Folder, ?Slashed) is semidet.
%
%   A folder ends in a slash. That of a bare file name is empty.

dir_and_file(Path, Folder, File) :-
    split_path(Path, Folder, Name),
    spelt(Name, File).

split_path(Path, Folder, File) :-
    must_be(atomic, Path),
    atomic_list_concat(Parts, /, Path),
    last(Parts, File),
    atom_length(File, Length),
    sub_atom(Path, 0, _, Length, Folder).

file_name_concat(Folder, File, Path) :- concat_list([Folder, File], Path).

add_dir_slash(Folder, Slashed) :-
    ( sub_atom(Folder, _, 1, 0, /) -> Slashed = Folder ; atom_concat(Folder, /, Slashed) ).

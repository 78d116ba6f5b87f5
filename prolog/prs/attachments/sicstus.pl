:- module(prs_sicstus,
          [ nth/3, nth/4, no_doubles/1, non_member/2, nonmember/2, remove_duplicates/2, remove_dups/2,
            same_length/3, sublist/2, substitute/4, suffix/2, ord_member/2, ord_setproduct/3, if/3,
            environ/2, now/1, datime/1, datime/2, file_exists/1, file_exists/2, pid/1, system/1, system/2,
            tmpnam/1
          ]).
:- encoding(utf8).
:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, list_to_set/2, member/2, nth1/3, nth1/4, same_length/2]).
:- use_module(library(ordsets), [ord_memberchk/2]).
:- autoload(library(unix), [environ/1]).

/** <module> What SICStus Prolog 3 has in `lists`, `ordsets` and `system`, and SWI-Prolog lacks
*/

:- meta_predicate if(0, 0, 0).

%!  nth(?Position, ?List, ?Item) is nondet.
%!  nth(?Position, ?List, ?Item, ?Rest) is nondet.
%
%   Positions count from 1.

nth(Position, List, Item) :- nth1(Position, List, Item).
nth(Position, List, Item, Rest) :- nth1(Position, List, Item, Rest).

%!  no_doubles(+List) is semidet.
%!  non_member(?Item, +List) is semidet.
%!  nonmember(?Item, +List) is semidet.

no_doubles([]).
no_doubles([Item|Items]) :- non_member(Item, Items), no_doubles(Items).

non_member(Item, List) :- maplist(dif(Item), List).
nonmember(Item, List) :- \+ memberchk(Item, List).

%!  remove_duplicates(+List, -Set) is det.
%!  remove_dups(+List, -Set) is det.

remove_duplicates(List, Set) :- list_to_set(List, Set).
remove_dups(List, Set) :- list_to_set(List, Set).

%!  same_length(?First, ?Second, ?Length) is nondet.

same_length(First, Second, Length) :-
    ( integer(Length) -> length(First, Length) ; true ),
    same_length(First, Second),
    length(First, Length).

%!  sublist(?Some, +List) is nondet.
%
%   Some has items of List in their order, not always adjacent.

sublist([], []).
sublist([Item|Some], [Item|Items]) :- sublist(Some, Items).
sublist(Some, [_|Items]) :- sublist(Some, Items).

%!  substitute(+Old, +List, +New, -Changed) is det.

substitute(Old, List, New, Changed) :- maplist(replaced(Old, New), List, Changed).

replaced(Old, New, Item, Result) :- ( Item == Old -> Result = New ; Result = Item ).

%!  suffix(?Suffix, +List) is nondet.

suffix(Suffix, List) :- append(_, Suffix, List).

%!  ord_member(+Item, +Set) is semidet.
%!  ord_setproduct(+Firsts, +Seconds, -Pairs) is det.

ord_member(Item, Set) :- ord_memberchk(Item, Set).

ord_setproduct(Firsts, Seconds, Pairs) :-
    findall(First-Second, ( member(First, Firsts), member(Second, Seconds) ), Pairs).

%!  if(:Condition, :Then, :Else) is nondet.

if(Condition, Then, Else) :- ( call(Condition) *-> call(Then) ; call(Else) ).

%!  environ(?Name, ?Value) is nondet.

environ(Name, Value) :-
    ( nonvar(Name) -> getenv(Name, Value) ; environ(All), member(Name=Value, All) ).

%!  now(-Seconds) is det.
%!  datime(-Date) is det.
%!  datime(+Seconds, -Date) is det.

now(Seconds) :- get_time(Time), Seconds is floor(Time).

datime(Date) :- now(Seconds), datime(Seconds, Date).
datime(Seconds, datime(Year, Month, Day, Hour, Minute, Second)) :-
    stamp_date_time(Seconds, date(Year, Month, Day, Hour, Minute, Exact, _, _, _), local),
    Second is floor(Exact).

%!  file_exists(+Path) is semidet.
%!  file_exists(+Path, +Permissions) is semidet.

file_exists(Path) :- access_file(Path, exist).
file_exists(Path, Permissions) :-
    file_exists(Path),
    forall(( is_list(Permissions) -> member(Each, Permissions) ; Each = Permissions ),
           ( Each == exists -> true ; Each == search -> access_file(Path, execute) ; access_file(Path, Each) )).

%!  pid(-Process) is det.
%!  system(+Command) is semidet.
%!  system(+Command, -Status) is det.
%!  tmpnam(-Path) is det.

pid(Process) :- current_prolog_flag(pid, Process).
system(Command) :- shell(Command).
system(Command, Status) :- shell(Command, Status).
tmpnam(Path) :- tmp_file(xfer, Path).

:- module(prs_unpack,
          [ unpack/6                    % +Settings, +Format, +Start, +Room, +Text, -Reply
          ]).
:- encoding(utf8).
:- use_module(library(assoc), [empty_assoc/1, put_assoc/4]).
:- use_module(library(lists), [member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, transpose_pairs/2]).
:- use_module('../fields').
:- use_module('../replies').
:- use_module(choices).
:- use_module(contexts).
:- use_module(fstructure).
:- use_module(journal).
:- use_module(nogoods).
:- use_module(notes).
:- use_module(reader).
:- use_module(writer).

/** <module> A packed structure's readings, each written as a structure

A reading is known by its path: the number of its alternative in each choice that it meets. A page starts at
a path, so nothing is kept between pages, and a late page costs what an early one does.
*/

% How many more characters a page may take, and the path at which the next page starts, or `none`.
:- fields(page(room, next)).

%!  unpack(+Settings:dict, +Format, +Start:list(integer), +Room:integer, +Text:string, -Reply:string) is det.
%
%   Write readings from the path Start, which is `[]` for the first, until they fill Room characters. Each is
%   a line with its length, then what write_structure/5 writes. A `next` record has the path to go on from.

unpack(Settings, Format, Start, Room, Text, Reply) :-
    attempt([], Settings, page(Settings, Format, Start, Room, Text, Reply)).

attempt(Hints, Settings, Goal) :-
    get_dict(max_choices, Settings, Max),
    catch(setup_call_cleanup(( clear_journal, clear_nogoods, open_choices(Max, Hints) ),
                             once(Goal),
                             ( close_choices, clear_journal )),
          reorder(More),
          attempt([More|Hints], Settings, Goal)).

page(Settings, Format, Start, Room, Text, Reply) :-
    structure(Text, Settings, Format, Facts0, carried(Sentence, Properties, Hidden0, Tree0, Notes0)),
    by_context(Facts0, Facts),
    by_context(Hidden0, Hidden),
    by_context(Tree0, Tree),
    without_selections(Notes0, Notes1),
    by_context(Notes1, Notes),
    Carried = carried(Sentence, Properties, Hidden, Tree, Notes),
    choices(Choices),
    empty_assoc(Empty),
    put_dict(prune_final_choice_space, Settings, 1, Pruning),
    Page = page(Room, none),
    findall(Written,
            ( \+ no_readings,
              reading_from(Choices, Start, Empty, Assignment, Path),
              field(page:room, Page, Left),
              (   Left =< 0
              ->  nb_set_field(page:next, Page, Path),
                  !,
                  fail
              ;   written(Format, Pruning, Facts, Carried, Assignment, Written),
                  string_length(Written, Length),
                  Less is Left - Length,
                  nb_set_field(page:room, Page, Less)
              )
            ),
            Readings),
    field(page:next, Page, Next),
    warnings(Warnings),
    with_output_to(string(Reply),
                   ( forall(member(Message-Place, Warnings), record(warning, [Message, Place])),
                     ( Next == none -> true ; record(next, [Next]) ),
                     begin_output,
                     forall(member(Each, Readings),
                            ( string_length(Each, Size), format("~d~n~w", [Size, Each]) ))
                   )).

structure(Text, Settings, Format, Facts, Carried) :-
    remember(input, Text),
    read_structure(Text, Settings, Read, Carried0),
    show_carried(Settings, Read, Carried0, Shown, Unsettled),
    settle_carried(Shown, Unsettled, Settled, Carried1),
    (   Format == records
    ->  Facts-Carried = Settled-Carried1
    ;   conceal_carried(Settings, Settled, Carried1, Facts, Carried)
    ).

reading_from([], _, Assignment, Assignment, []).
reading_from([choice(Level, Parent, Names, _, _)|Choices], Start, Assignment0, Assignment, Path) :-
    (   holds(Parent, Assignment0)
    ->  ( Start = [Least|Later] -> true ; Least = 1, Later = [] ),
        length(Names, Width),
        between(Least, Width, Value),
        ( Value == Least -> Rest = Later ; Rest = [] ),
        put_assoc(Level, Assignment0, Value, Assignment1),
        Path = [Value|Values],
        reading_from(Choices, Rest, Assignment1, Assignment, Values)
    ;   reading_from(Choices, Start, Assignment0, Assignment, Path)
    ).

written(Format, Settings, Facts0, carried(Sentence, Properties, Hidden0, Tree0, Notes0), Assignment, Written) :-
    holding(Facts0, Assignment, Facts),
    holding(Hidden0, Assignment, Hidden),
    holding(Tree0, Assignment, Tree),
    holding(Notes0, Assignment, Notes),
    Carried = carried(Sentence, Properties, Hidden, Tree, Notes),
    with_output_to(string(Written), write_structure(Format, Settings, Facts, Carried, none)).

by_context(Pairs, Groups) :-
    transpose_pairs(Pairs, Keyed),
    group_pairs_by_key(Keyed, Groups).

holding(Groups, Assignment, Holding) :-
    findall(Fact-1,
            ( member(Context-Facts, Groups), holds(Context, Assignment), member(Fact, Facts) ),
            Holding).

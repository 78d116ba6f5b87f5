:- module(apertium_parts,
          [ learn_clip/4,               % :Table, +Attribute, +Tail, -Value
            learn_let/5,                % :Table, +Attribute, +Tail, +Value, -Changed
            tags/2,                     % +Tail, -Tags
            lemma_head/2,               % +Lemma, -Head
            lemma_queue/3,              % +Lemma, +Tail, -Queue
            side_part/4,                % +Part, +Lemma, +Tail, -Value
            chunk_part/3,               % +Part, +Word, -Value
            set_part/4,                 % +Part, +Side, +Word, +Value
            set_tail/3                  % +Changed, +Side, +Word
          ]).
:- encoding(utf8).
:- use_module(memo).

/** <module> Reading and changing the parts of a word

Each side of a word (source, target or reference) takes two neighbouring arguments: its lemma, up to the
first `<`, and its tail, which is the rest. Rules choose the side, so Side is passed as the argument number
of its lemma. A text has few distinct tails, so what is found in a tail is remembered.

    w(Source, SourceTail, Target, TargetTail, Reference, ReferenceTail, BoundBlank)     in transfer
    w(Name, Tail, Content, BoundBlank)                                                  in the later stages
*/

:- meta_predicate learn_clip(:, +, +, -), learn_let(:, +, +, +, -).
:- dynamic known_starts/3, known_tags/2, known_queue/2.

%!  learn_clip(:Table, +Attribute, +Tail, -Value) is det.
%
%   Value is the leftmost, and then the longest, of the attribute's items in Tail, or ''.

learn_clip(Module:Table, Attribute, Tail, Value) :-
    (   attribute_span(Module, Attribute, Tail, Start, Length)
    ->  sub_atom(Tail, Start, Length, _, Value)
    ;   Value = ''
    ),
    Fact =.. [Table, Tail, Value],
    remember(Module:Fact).

%!  learn_let(:Table, +Attribute, +Tail, +Value, -Changed) is det.
%
%   Changed is `none` if Tail lacks the attribute. Otherwise it is what set_tail/3 takes.

learn_let(Module:Table, Attribute, Tail, Value, Changed) :-
    (   attribute_span(Module, Attribute, Tail, Start, Length)
    ->  replaced(Tail, Start, Length, Value, Text),
        split(Text, Spilled, NewTail),
        Changed = tail(Spilled, NewTail)
    ;   Changed = none
    ),
    Fact =.. [Table, Tail, Value, Changed],
    remember(Module:Fact).

attribute_span(Module, Attribute, Tail, Start, Length) :-
    tag_starts(Tail, Lower, Starts),
    first_item(Starts, Module, Attribute, Lower, Start, Length).

first_item([Offset-Tag|Starts], Module, Attribute, Lower, Start, Length) :-
    (   Module:attribute_item(Tag, Attribute, Item),
        sub_atom(Lower, Offset, Length, _, Item)
    ->  Start = Offset
    ;   first_item(Starts, Module, Attribute, Lower, Start, Length)
    ).

tag_starts(Tail, Lower, Starts) :-
    (   known_starts(Tail, Lower, Starts)
    ->  true
    ;   downcase_atom(Tail, Lower),
        atomic_list_concat([_|Pieces], '<', Lower),
        starts(Pieces, 0, Starts),
        remember(known_starts(Tail, Lower, Starts))
    ).

starts([], _, []).
starts([Piece|Pieces], Offset, [Offset-Tag|Starts]) :-
    before('>', Piece, Tag),
    atom_length(Piece, Length),
    Next is Offset + Length + 1,
    starts(Pieces, Next, Starts).

%!  set_tail(+Changed, +Side, +Word) is semidet.
%
%   Store what learn_let/5 found. Fails if there was nothing to change.

set_tail(tail(Spilled, Tail), Side, Word) :-
    Next is Side + 1,
    setarg(Next, Word, Tail),
    (   Spilled == ''
    ->  true
    ;   arg(Side, Word, Lemma),
        atom_concat(Lemma, Spilled, Longer),
        setarg(Side, Word, Longer)
    ).

%!  tags(+Tail, -Tags) is det.

tags(Tail, Tags) :-
    (   known_tags(Tail, Tags)
    ->  true
    ;   part(tags, Tail, Tags),
        remember(known_tags(Tail, Tags))
    ).

%!  lemma_head(+Lemma, -Head) is det.

lemma_head(Lemma, Head) :-
    ( sub_atom_icasechk(Lemma, Length, '#') -> sub_atom(Lemma, 0, Length, _, Head) ; Head = Lemma ).

%!  lemma_queue(+Lemma, +Tail, -Queue) is det.

lemma_queue(Lemma, Tail, Queue) :-
    (   sub_atom_icasechk(Lemma, _, '#')
    ->  side_part(lemq, Lemma, Tail, Queue)
    ;   known_queue(Tail, Queue)
    ->  true
    ;   part(lemq, Tail, Queue),
        remember(known_queue(Tail, Queue))
    ).

%!  side_part(+Part, +Lemma, +Tail, -Value) is det.
%
%   Value is any predefined part of a side.

side_part(Part, Lemma, Tail, Value) :-
    atom_concat(Lemma, Tail, Text),
    part(Part, Text, Value).

%!  chunk_part(+Part, +Word, -Value) is det.
%
%   Value is a predefined part of a chunk. A part that covers the whole head runs on into the content, and
%   one that the head lacks must cover the whole content.

chunk_part(lem, w(Name, Tail, Content, _), Name) :-
    ( Content == '' -> true ; Name \== '', Tail \== '' ),
    !.
chunk_part(lemh, w(Name, Tail, Content, _), Head) :-
    ( Content == '' -> true ; Tail \== '' ),
    lemma_head(Name, Head),
    Head \== '',
    !.
chunk_part(lemq, w(Name, Tail, Content, _), Queue) :-
    ( Content == '' -> true ; Name \== '', Tail \== '' ),
    !,
    lemma_queue(Name, Tail, Queue).
chunk_part(chcontent, w(Name, _, Content, _), Content) :-
    \+ sub_atom_icasechk(Name, _, '{'),
    !.
chunk_part(content, Word, Inside) :-
    !,
    chunk_part(chcontent, Word, Content),
    ( sub_atom(Content, 1, _, 1, Inside) -> true ; Inside = '' ).
chunk_part(Part, w(Name, Tail, Content, _), Value) :-
    atom_concat(Name, Tail, Head),
    part(Part, Head, Found),
    (   Found == ''
    ->  ( part(Part, Content, Content) -> Value = Content ; Value = '' )
    ;   Found == Head
    ->  side_part(Part, Head, Content, Value)
    ;   Value = Found
    ).

%!  set_part(+Part, +Side, +Word, +Value) is semidet.
%
%   Replace a predefined part. Fails if the side lacks it.

set_part(lem, Side, Word, Value) :-
    \+ sub_atom_icasechk(Value, _, '<'),
    !,
    arg(Side, Word, Lemma),
    Lemma \== '',
    setarg(Side, Word, Value).
set_part(Part, Side, Word, Value) :-
    Next is Side + 1,
    arg(Side, Word, Lemma),
    arg(Next, Word, Tail),
    atom_concat(Lemma, Tail, Text),
    span(Part, Text, Start, Length),
    Length > 0,
    replaced(Text, Start, Length, Value, Changed),
    split(Changed, NewLemma, NewTail),
    setarg(Side, Word, NewLemma),
    setarg(Next, Word, NewTail).

part(Part, Text, Value) :-
    (   span(Part, Text, Start, Length)
    ->  sub_atom(Text, Start, Length, _, Value)
    ;   Value = ''
    ).

span(whole, Text, 0, Length) :-
    atom_length(Text, Length).
span(lem, Text, 0, Length) :-
    before('<', Text, Lemma),
    atom_length(Lemma, Length).
span(lemh, Text, 0, Length) :-
    before('<', Text, Lemma),
    lemma_head(Lemma, Head),
    atom_length(Head, Length).
span(lemq, Text, Start, Length) :-
    from('#', Text, Start, Rest),
    string_code(2, Rest, Second),
    memberchk(Second, `- _`),
    span(lem, Rest, 0, Length),
    Length > 2,
    !.
span(tags, Text, Start, Length) :-
    from('<', Text, Start, Rest),
    tag_run(Rest, 0, Length),
    Length > 0,
    !.
span(chname, Text, Start, Length) :-
    from('{', Text, Start, Rest),
    sub_atom_icasechk(Rest, Slash, '/'),
    Slash > 1,
    !,
    Length is Slash + 1.
span(chcontent, Text, Start, Length) :-
    from('{', Text, Start, Rest),
    atom_length(Rest, Length),
    Length > 1,
    !.

tag_run(Text, Length0, Length) :-
    (   string_code(1, Text, 0'<),
        sub_atom_icasechk(Text, Close, '>'),
        Close > 1
    ->  End is Close + 1,
        Length1 is Length0 + End,
        sub_string(Text, End, _, 0, Rest),
        tag_run(Rest, Length1, Length)
    ;   Length = Length0
    ).

from(Char, Text, Start, Rest) :-
    sub_atom(Text, Start, 1, _, Char),
    sub_atom(Text, Start, _, 0, Rest).

before(Char, Text, Before) :-
    (   sub_atom_icasechk(Text, Length, Char)
    ->  sub_atom(Text, 0, Length, _, Before)
    ;   Before = Text
    ).

split(Text, Lemma, Tail) :-
    before('<', Text, Lemma),
    atom_concat(Lemma, Tail, Text).

replaced(Text, Start, Length, Value, Changed) :-
    sub_string(Text, 0, Start, _, Before),
    End is Start + Length,
    sub_string(Text, End, _, 0, After),
    atomic_list_concat([Before, Value, After], Changed).

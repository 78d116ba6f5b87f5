:- module(apertium_tokens,
          [ tokens/4,                   % +Stage, +Module, +Text, -Tokens
            unchanged/4                 % +Stage, +Word, -Output, ?Rest
          ]).
:- encoding(utf8).
:- use_module(patterns).

/** <module> The words of a block, and what becomes of one that no rule takes

The stream arrives already cut into fields, with NUL between them: `words.py` lists them. A stage is
transfer(lu), transfer(chunk), `interchunk` or `postchunk`.
*/

%!  tokens(+Stage, +Module, +Text, -Tokens) is det.

tokens(Stage, Module, Text, Tokens) :-
    atomic_list_concat(Fields, '\0\', Text),
    fields_tokens(Fields, Stage, Module, Tokens).

fields_tokens([], _, _, []).
fields_tokens([First, Second|Fields], Stage, Module, [Token|Tokens]) :-
    (   ( First == start ; First == flush )
    ->  Token = pause(First, Second),
        Rest = Fields
    ;   (   First == full
        ->  Tags = Second,
            Fields = [Lemma|Others],
            word(Stage, Others, Word, [Blank|Rest])
        ;   Tags = First,
            Lemma = Second,
            short_word(Stage, Lemma, Tags, Fields, Word, Blank, Rest)
        ),
        word_class(Module, Lemma, Tags, Class),
        Token = t(Class, Word, Blank, Lemma, Tags)
    ),
    fields_tokens(Rest, Stage, Module, Tokens).

short_word(transfer(_), Lemma, Tags, [Target, Tail, Blank|Rest], w(Lemma, Tags, Target, Tail, '', '', ''), Blank, Rest).
short_word(interchunk, Name, Tags, [Content, Blank|Rest], w(Name, Tags, Content, ''), Blank, Rest).
short_word(postchunk, _, _, [Name, Tags|Fields], chunk([], '', [w(Name, Tags, '', '')|Words], Blanks), Blank, Rest) :-
    plain_words(Fields, Words, Blanks, Blank, Rest).

plain_words([Lemma, Tail|Fields], [w(Lemma, Tail, '', '')|Words], Blanks, Blank, Rest) :-
    (   Fields = [$, Blank|Rest]
    ->  Words = [], Blanks = []
    ;   Blanks = [' '|Others],
        plain_words(Fields, Words, Others, Blank, Rest)
    ).

word(transfer(_), [Source, SourceTail, Target, TargetTail, More|Fields], Word, Rest) :-
    (   More == ''
    ->  Word = w(Source, SourceTail, Target, TargetTail, '', '', ''),
        Rest = Fields
    ;   Fields = [Reference, ReferenceTail, Bound|Rest],
        Word = w(Source, SourceTail, Target, TargetTail, Reference, ReferenceTail, Bound)
    ).
word(interchunk, [Name, Tail, Content|Rest], w(Name, Tail, Content, ''), Rest).
word(postchunk, [Text, More|Fields], Word, Rest) :-
    (   More == ''
    ->  Word = chunk(Text, '', [], []),
        Rest = Fields
    ;   Fields = [Name, Tail, Leading|Inside],
        inner_words(Inside, Words, Blanks, Rest),
        Word = chunk(Text, Leading, [w(Name, Tail, '', '')|Words], Blanks)
    ).

% Each word is announced by a field that says whether a blank comes before it.
inner_words([More|Fields], Words, Blanks, Rest) :-
    (   More == ''
    ->  Words = [], Blanks = [], Rest = Fields
    ;   (   More == first
        ->  Blanks = OtherBlanks, Word = Fields
        ;   Fields = [Blank|Word], Blanks = [Blank|OtherBlanks]
        ),
        Word = [Lemma, Tail, Content, Bound|Others],
        Words = [w(Lemma, Tail, Content, Bound)|OtherWords],
        inner_words(Others, OtherWords, OtherBlanks, Rest)
    ).

%!  unchanged(+Stage, +Word, -Output:list, ?Rest) is det.

unchanged(transfer(Unit), w(_, _, Lemma, Tail, _, _, Bound), Output, Rest) :-
    (   Lemma == '', Tail == ''
    ->  Output = Rest
    ;   Unit == lu
    ->  (   sub_atom(Lemma, 0, _, _, '[[')
        ->  Output = [Lemma, Tail, $|Rest]
        ;   Output = [Bound, ^, Lemma, Tail, $|Rest]
        )
    ;   string_code(1, Lemma, 0'*)
    ->  Output = ['^unknown<unknown>{', Bound, ^, Lemma, Tail, '$}$'|Rest]
    ;   Output = ['^default<default>{', Bound, ^, Lemma, Tail, '$}$'|Rest]
    ).
unchanged(interchunk, w(Name, Tail, Content, _), [^, Name, Tail, Content, $|Rest], Rest).
unchanged(postchunk, chunk(Text, _, Words, _), Output, Rest) :-
    (   Text == []                      % The short form has only the words.
    ->  Words = [_|Inner],
        spaced(Inner, Output, Rest)
    ;   Output = [Text|Rest]
    ).

spaced([w(Lemma, Tail, _, _)|Words], [^, Lemma, Tail, $|Output], Rest) :-
    (   Words == []
    ->  Output = Rest
    ;   Output = [' '|Others],
        spaced(Words, Others, Rest)
    ).

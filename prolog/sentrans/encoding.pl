:- module(sentrans_encoding,
          [ read_sentences/2,           % +Text, -Sentences
            same_sentence//0,
            changed_sentence//1         % +Items
          ]).
:- encoding(utf8).

/** <module> Sentences on their way from Python and back

A request is text(Analyses, Uses, Sentences). The arguments of Analyses are a(Mask, Kind, Readings), and Uses
has the place there of each word's analysis. A sentence is s(Mask, Items), with these short forms of items:

  - w(Name, Capital, Blanks): a word;
  - t(Mask, Kind, Text, Name, Blanks): material;
  - b(Blanks): a boundary.

Users' text has no carriage return, so one with a digit separates the parts of the output. CR 0 ends a
sentence, which is `same`, or its items with CR 1 between them. An item is its name, unless rules made or
changed it. Then it is a head and its readings, with CR 2 between them and CR 3 within them:

  - the head is `changed` and the name, or `new` and the root, and then the kind and the capital;
  - a reading is its place and category, and each morpheme's kind, name, category and properties.
*/

%!  read_sentences(+Text:string, -Sentences:list) is det.
%
%   Each sentence is s(Mask, Items), with items as items.pl describes them.

read_sentences(Text, Sentences) :-
    term_string(text(Analyses, Uses, Short), Text),
    sentences(Short, Analyses, Uses, Sentences).

sentences([], _, _, []).
sentences([s(Mask, Short)|Shorts], Analyses, Uses0, [s(Mask, Items)|Sentences]) :-
    items(Short, Analyses, Uses0, Uses, Items),
    sentences(Shorts, Analyses, Uses, Sentences).

items([], _, Uses, Uses, []).
items([Short|Shorts], Analyses, Uses0, Uses, [Item|Items]) :-
    item(Short, Analyses, Uses0, Uses1, Item),
    items(Shorts, Analyses, Uses1, Uses, Items).

item(w(Name, Capital, Blanks), Analyses, [Use|Uses], Uses, Item) :-
    arg(Use, Analyses, Analysis),
    Analysis = a(Mask, Kind, Readings),
    Item = i(Mask, Kind, Readings, Name, Capital, Blanks).
item(t(Mask, Kind, Text, Name, Blanks), _, Uses, Uses,
     i(Mask, Kind, [r(0, '', [m(r, Text, '', [])])], Name, '', Blanks)).
item(b(Blanks), _, Uses, Uses, i(2, b, [r(0, '', [])], b, '', Blanks)).     % 2 is the bit for "not a word".

%!  same_sentence// is det.
%!  changed_sentence(+Items)// is det.
%
%   The pieces of the output for one sentence.

same_sentence --> ['same\r0'].

changed_sentence([i(_, Kind, Readings, Name, Capital, Blanks)|Items]) -->
    (   { atomic(Name) }
    ->  [Name]
    ;   { Name =.. [Origin, Source] },
        [Origin, '\r3', Source, '\r3', Kind, '\r3', Capital],
        readings(Readings)
    ),
    blanks(Blanks),
    (   { Items == [] }
    ->  ['\r0']
    ;   ['\r1'],
        changed_sentence(Items)
    ).

readings([]) --> [].
readings([r(Place, Category, Morphemes)|Readings]) -->
    ['\r2', Place, '\r3', Category],
    morphemes(Morphemes),
    readings(Readings).

morphemes([]) --> [].
morphemes([m(Kind, Name, Category, Properties)|Morphemes]) -->
    ['\r3', Kind, '\r3', Name, '\r3', Category, '\r3'],
    (   { Properties == [] }
    ->  []
    ;   { atomic_list_concat(Properties, ' ', Listed) },
        [Listed]
    ),
    morphemes(Morphemes).

blanks([]) --> [].
blanks([blank(_, Name, _)|Blanks]) -->
    ['\r1', Name],
    blanks(Blanks).

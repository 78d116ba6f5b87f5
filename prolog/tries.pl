:- module(tries,
          [ trie_put/3                  % +Trie, +Key, +Value
          ]).
:- encoding(utf8).

/** <module> Replacing a compound value in a trie

In SWI-Prolog 9.0.4, trie_update/3 from one compound value to another of the same shape miscounts the
references to their atoms, which corrupts the process. It is safe for atoms and small integers only.
*/

%!  trie_put(+Trie, +Key, +Value) is det.

trie_put(Trie, Key, Value) :-
    ignore(trie_delete(Trie, Key, _)),
    trie_insert(Trie, Key, Value).

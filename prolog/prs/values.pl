:- module(prs_values,
          [ atom_value/2,               % +Atom, -Value
            plain/2,                    % +Term, -Plain
            already_plain/1,            % +Term
            write_quoted/1              % +Atomic
          ]).
:- encoding(utf8).

/** <module> One spelling, one value

XLE writes the person 3 as `'3'` and a rule writes it as `3`. Inside the engine, text that is the usual
spelling of a number is that number, and all other text is an atom: `03` keeps its spelling. `xfer.terms`
makes the same decision in Python.
*/

%!  atom_value(+Atom, -Value) is det.

atom_value(Atom, Value) :-
    (   Atom @< ':',
        catch(atom_number(Atom, Number), error(_, _), fail),
        usual_spelling(Number, Atom)
    ->  Value = Number
    ;   Value = Atom
    ).

usual_spelling(Number, Atom) :-
    (   integer(Number)
    ->  true
    ;   float(Number),
        atom_length(Atom, Length),
        Length =< 15,
        split_string(Atom, "", "-.0123456789", [""])
    ),
    atom_string(Atom, Text),
    number_string_written(Number, Text).

number_string_written(Number, Text) :-
    atom_string(Number, Written),
    Written == Text.

%!  plain(+Term, -Plain) is semidet.
%
%   Plain is Term with atom_value/2 applied to its text. Variables stay. Fails on what a fact cannot hold:
%   a dict, a stream, or a compound without arguments.

plain(Term, Plain) :-
    (   atom(Term)
    ->  \+ blob(Term, stream),
        atom_value(Term, Plain)
    ;   compound(Term)
    ->  (   Term = var(Number),
            integer(Number)
        ->  Plain = Term
        ;   Term = [Head|Tail]
        ->  Plain = [PlainHead|PlainTail],
            plain(Head, PlainHead),
            plain(Tail, PlainTail)
        ;   compound_name_arguments(Term, Name, Arguments),
            atom(Name),
            Arguments \== [],
            all_plain(Arguments, Plains),
            compound_name_arguments(Plain, Name, Plains)
        )
    ;   string(Term)
    ->  atom_string(Atom, Term),
        atom_value(Atom, Plain)
    ;   Plain = Term
    ).

all_plain([], []).
all_plain([Term|Terms], [Plain|Plains]) :-
    plain(Term, Plain),
    all_plain(Terms, Plains).

%!  already_plain(+Term) is semidet.
%
%   A quick test that the compound Term is ground, and that plain/2 would leave it as it is. It may fail on such
%   a term too.

already_plain(Term) :-
    compound(Term),
    compound_name_arguments(Term, Name, [First|Others]),
    atom(Name),
    plain_values(Others, First).

plain_values(Others, Value) :-
    (   atom(Value)
    ->  ( Value @>= ':' -> true ; atom_value(Value, Same), Same == Value )
    ;   integer(Value)
    ->  true
    ;   Value = var(Number),
        integer(Number)
    ),
    (   Others = [Next|Rest]
    ->  plain_values(Rest, Next)
    ;   true
    ).

%!  write_quoted(+Atomic) is det.
%
%   Write an atom or a number in single quotes, needed or not, as XLE does.

write_quoted(Atomic) :-
    atom_codes(Atomic, Codes),
    need_no_escape(Codes),
    !,
    put_char('\''),
    write(Atomic),
    put_char('\'').
write_quoted(Atomic) :-
    format(string(Text), "~k", [Atomic]),
    (   string_code(1, Text, 0'\')
    ->  write(Text)
    ;   sub_string(Text, _, _, _, "\\")
    ->  atomic_list_concat(Parts, '\\', Atomic),
        atomic_list_concat(Parts, '\\\\', Escaped),
        format("'~w'", [Escaped])
    ;   format("'~w'", [Text])
    ).

need_no_escape([]).
need_no_escape([Code|Codes]) :-
    Code >= 32,
    Code =< 0'~,
    Code =\= 0'\',
    Code =\= 0'\\,
    need_no_escape(Codes).

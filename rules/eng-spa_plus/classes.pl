% Small classes of Spanish words that the grammar asks about.

:- encoding(utf8).

%!  link(+Word, -Preposition) is semidet.
%
%   The preposition between Word and an infinitive, or `none`.

link(Word, Preposition) :-
    linked(Preposition, Words),
    memberchk(Word, Words),
    !.

linked(none, [parecer, conseguir, lograr, decidir, intentar, querer, esperar, necesitar, permitir, prometer, preferir,
              pretender, desear, elegir, aceptar, acordar, planear, buscar, ser, posible, imposible, importante,
              necesario, justo, mejor, cómo, qué, si, evitar, olvidar]).
linked(a, [empezar, comenzar, ayudar, aprender, obligar, forzar, negar, volver, ir, venir, llegar, invitar, animar,
           enseñar, tender, atrever, contribuir, dispuesto, derecho, comprometer, instar]).
linked(de, [capaz, incapaz, tratar, fácil, difícil, oportunidad, capacidad, intento, decisión, forma, manera, necesidad,
            posibilidad, deseo, intención, idea, objetivo, propósito]).
linked(en, [primero, tardar, consistir, insistir]).
linked(por, [optar, luchar, esforzar, esfuerzo]).

%!  reports(+Verb) is semidet.

reports(Verb) :-
    memberchk(Verb, [decir, afirmar, creer, pensar, explicar, añadir, escribir, sugerir, advertir, declarar, señalar,
                     saber, significar, admitir, informar, sostener, esperar]).

%!  person(+Noun) is semidet.

person(Noun) :-
    memberchk(Noun, [persona, gente, hombre, mujer, niño, hijo, padre, madre, hermano, esposo, marido, amigo, familia,
                     rey, presidente, líder, policía, soldado, enemigo, cliente, usuario, estudiante, trabajador,
                     ciudadano, paciente, víctima, jugador, público, población, periodista, sospechoso]).

%!  temporary(+Lemma, +Tags) is semidet.
%
%   A copula before this word is "estar".

temporary(_, [_, ger|_]) :-
    !.
temporary(Lemma, _) :-
    memberchk(Lemma, [en, bajo, aquí, allí, cerca, 'cerca de', 'dentro de', 'fuera de', lejos, entre, 'a punto', bien,
                      mal, disponible, presente, vivo, muerto, lleno, vacío, cansado, enfermo, contento, listo,
                      seguro, dispuesto, abierto, cerrado, ausente, orgulloso, casado, satisfecho, preocupado, solo]).

%!  precedes(+Adjective, +Tags, -Form) is semidet.
%
%   The adjective stands before its noun, as Form.

precedes(grande, [_, sg], gran) :-
    !.
precedes(bueno, [m, sg], buen) :-
    !.
precedes(Adjective, _, Adjective) :-
    memberchk(Adjective, [nuevo, grande, bueno, mejor, peor, mayor, próximo, mismo, propio, último, antiguo, pequeño,
                          numeroso, principal, diverso, único, famoso, cierto, largo, siguiente, enorme, verdadero,
                          diferente, posible, múltiple, viejo, alto, breve, supuesto, fuerte, excelente]).

%!  agreeing(+Own, +Number, -Gender) is semidet.
%
%   The gender of a noun's article.

agreeing(Own, Number, Gender) :-
    memberchk(Number, [sg, pl]),
    memberchk(Own-Gender, [m-m, f-f, mf-m]).

%!  takes_article(+Class, +Before, +Noun, +Number) is semidet.
%
%   A bare Noun needs an article after the word Before.

takes_article(pr, Preposition, Noun, _) :-
    memberchk(Preposition, [a, en, para, por, sobre, entre, contra, durante, desde, hacia, según]),
    \+ memberchk(Noun, [ejemplo, parte, cambio, realidad, favor, medio, casa, ciento, cuenta, punto, lugar, teoría]).
takes_article(vblex, Verb, Noun, sg) :-
    Noun \== casa,
    \+ memberchk(Verb, [tener, hacer, haber, dar, tomar]).

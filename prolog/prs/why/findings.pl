:- module(prs_findings,
          [ inquiry_record/1,
            open_inquiry/4,             % +Chain, +Request, +Text, -Inquiry
            close_inquiry/1,            % +Inquiry
            note/2,                     % +Inquiry, +Finding
            finding/2,                  % +Inquiry, ?Finding
            note_value/3,               % +Inquiry, +Key, +Value
            times_applied/3,            % +Inquiry, +Rule, -Times
            nearest/3,                  % +Inquiry, ?Rule, -Near
            missed/2,                   % +Inquiry, ?Rule
            causes/3,                   % +Inquiry, +Rule, -Causes
            left_side/6,                % +Inquiry, +Rule, -Rules, -Steps, -Texts, -Bindings
            note_related/1              % +Inquiry
          ]).
:- encoding(utf8).
:- use_module(library(lists), [member/2, nth0/3]).
:- use_module('../../fields').
:- use_module('../../tries').
:- use_module(isolation).
:- use_module(nearest).

/** <module> What an inquiry has found out

A rule is named Stage-Number. The findings are ground keys of a trie:

  - asked(Rule): it is in question, and is not switched off;
  - fired(Rule), consumed(Fact, Rule), added(Fact, Rule): what the survey saw; cost(Inferences): what it took;
  - hopeless(Rule): no earlier rule could give it what the input lacks, so disabling one cannot help;
  - related(Side, Other, Rule): Other touched a fact of Rule's, so it may help to move Rule to that Side of it;
  - fits(Rule, Side, Other, Facts): it matches Facts when it stands `before` or `after` Other;
  - tried(Change), applies(Rule, Change), revealed(Rule, Change, Fact): what came of a trial (see runs.pl);
  - examined: each rule that had a turn has its nearest match; effort(Left): what the search for causes left.

The keys times(Rule), nearest(Rule) and last(missed) have values.
*/

% `trusted` says whether the chain has trusted code. `past` is that of scene.pl, for the latest run.
:- fields(inquiry(chain, request, text, trusted, findings, past)).

%!  open_inquiry(+Chain:list, +Request:dict, +Text:string, -Inquiry) is det.
%!  close_inquiry(+Inquiry) is det.

open_inquiry(Chain, Request, Text, Inquiry) :-
    ( member(Code-_, Chain), has_trusted_code(Code) -> Trusted = true ; Trusted = false ),
    trie_new(Findings),
    trie_new(Past),
    Inquiry = inquiry(Chain, Request, Text, Trusted, Findings, Past),
    forall(( nth0(Stage, Chain, Rules-Options),
             _{why: Asked, inactive: Inactive} :< Options,
             member(Number, Asked),
             Rules:rule(Number, _, _, _),
             \+ ( member(From-To, Inactive), between(From, To, Number) )
           ),
           note(Inquiry, asked(Stage-Number))).

close_inquiry(Inquiry) :-
    fields(inquiry, Inquiry, [findings=Findings, past=Past]),
    trie_destroy(Findings),
    trie_destroy(Past).

%!  note(+Inquiry, +Finding) is det.
%!  finding(+Inquiry, ?Finding) is nondet.

note(Inquiry, Finding) :-
    field(inquiry:findings, Inquiry, Findings),
    ignore(trie_insert(Findings, Finding, true)).

finding(Inquiry, Finding) :-
    field(inquiry:findings, Inquiry, Findings),
    trie_gen(Findings, Finding).

%!  note_value(+Inquiry, +Key, +Value) is det.
%!  times_applied(+Inquiry, +Rule, -Times:integer) is semidet.
%!  nearest(+Inquiry, ?Rule, -Near) is nondet.
%
%   Set and read the keys that have values. examination.pl describes Near.

note_value(Inquiry, Key, Value) :-
    field(inquiry:findings, Inquiry, Findings),
    trie_put(Findings, Key, Value).

times_applied(Inquiry, Rule, Times) :-
    field(inquiry:findings, Inquiry, Findings),
    trie_lookup(Findings, times(Rule), Times).

nearest(Inquiry, Rule, Near) :-
    field(inquiry:findings, Inquiry, Findings),
    trie_gen(Findings, nearest(Rule), Found),
    Near = Found.

%!  missed(+Inquiry, ?Rule) is nondet.
%
%   Rule is in question, and did not apply.

missed(Inquiry, Rule) :-
    finding(Inquiry, asked(Rule)),
    \+ finding(Inquiry, fired(Rule)).

%!  causes(+Inquiry, +Rule, -Causes:ordset) is det.
%
%   Rule is known to apply if any one of Causes is disabled.

causes(Inquiry, Rule, Causes) :-
    findall(Cause, finding(Inquiry, applies(Rule, without(Cause))), Found),
    sort(Found, Causes).

%!  left_side(+Inquiry, +Rule, -Rules:module, -Steps:list, -Texts:list, -Bindings:list) is det.
%
%   Steps are those of nearest.pl. Texts has Text-Within for each condition, where Within is the place of the
%   outermost disjunction around it, or 0.

left_side(Inquiry, Stage-Number, Rules, Steps, Texts, Bindings) :-
    field(inquiry:chain, Inquiry, Chain),
    nth0(Stage, Chain, Rules-_),
    Rules:rule(Number, Shape, Row, _),
    once(Rules:conditions(Shape, Row, Steps, Texts, Bindings)).

%!  note_related(+Inquiry) is det.

note_related(Inquiry) :-
    findall(Related, ( missed(Inquiry, Rule), related(Inquiry, Rule, Related) ), Found),
    forall(member(Related, Found), note(Inquiry, Related)).

related(Inquiry, Rule, related(Side, Other, Rule)) :-
    left_side(Inquiry, Rule, _, Steps, _, _),
    condition_pattern(Steps, Sign, Fact),
    hinders(Sign, Side, Fact, Other, Deed),
    finding(Inquiry, Deed),
    ( Side == before -> Other @< Rule ; Other @> Rule ).

hinders(wanted, before, Fact, Other, consumed(Fact, Other)).
hinders(unwanted, before, Fact, Other, added(Fact, Other)).
hinders(wanted, after, Fact, Other, added(Fact, Other)).
hinders(unwanted, after, Fact, Other, consumed(Fact, Other)).

"""Writes a grammar in the text notation, with each switch and tagset explained. `text_rules` reads it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from xfer.formalisms.logos.grammar import ordering, text_rules
from xfer.formalisms.logos.grammar.binary import TAGSET_GOES_ON
from xfer.formalisms.logos.grammar.model import (
    ANY,
    END,
    RES,
    STAGES,
    TRAN,
    Element,
    Grammar,
    Rule,
    Table,
    parameter,
)
from xfer.formalisms.logos.names import WC, WORD_CLASSES
from xfer.formalisms.logos.operands import type_name, value
from xfer.formalisms.logos.res import switches as res_switches
from xfer.formalisms.logos.res import tagsets as res_tagsets
from xfer.formalisms.logos.semtab import emitter as semtab_emitter
from xfer.formalisms.logos.semtab import switches as semtab_switches
from xfer.formalisms.logos.semtab import tagsets as semtab_tagsets
from xfer.formalisms.logos.tran import actions, switch_explanations, tagset_explanations

_REMARK_COLUMN = 36
_CLASSES: dict[int, str] = {
    WC.NOUN: "noun",
    WC.VERB: "verb",
    WC.ADVERB: "adverb",
    WC.ADJECTIVE: "adjective",
    WC.PRONOUN: "pronoun",
    WC.SECOND_ADVERB: "adverb",
    WC.AUXILIARY: "auxiliary",
    WC.PREPOSITION: "preposition",
    WC.DETERMINER: "determiner",
    WC.ARITHMATE: "arithmate",
    WC.NEGATION: "negation",
    WC.RELATIVE: "relative or interrogative",
    WC.CONJUNCTION: "conjunction",
    WC.PUNCTUATION: "punctuation",
    -1: "any swork",
    51: "a stretch of any sworks",
}


def grammar_text(grammar: Grammar) -> str:
    """Each rule and each table is a paragraph, whose first line says which it is."""
    paragraphs, offsets = [], grammar.offsets()
    for stage in STAGES:
        if rules := grammar.rules[stage]:
            is_sorted = ordering.in_order(stage, rules) == rules
            paragraphs.append(f"stage {stage}{'' if is_sorted else ' as written'}")
            paragraphs += [
                f"# {stage} rule {rule.position}, number {offsets[stage] + rule.position}\n"
                + rule_text(stage, rule)
                for rule in rules
            ]
    for key in (*TRAN, "40", "50"):
        paragraphs += [
            f"# {key} table {table.number}\n{table_text(key, table)}"
            for table in grammar.tables.get(key, {}).values()
        ]
    for kind in text_rules.SUPERFORM_KINDS:
        rows = grammar.superforms.get(kind, {})
        paragraphs.append("\n".join(_row("superform", kind, *row) for row in rows.items()))
    small = {
        "sw38": grammar.numbers,
        "sw36": [sum(row, ()) for row in grammar.remapped_forms],
        "form25": grammar.head_forms,
        "o3btab": grammar.overrides,
    }
    paragraphs += [
        "\n".join(_row("lookup", name, *row) for row in enumerate(small[name], 1)) for name in small
    ]
    return "\n\n".join(filter(None, paragraphs)) + "\n"


def rule_text(stage: str, rule: Rule) -> str:
    implied = text_rules.calling_level(stage, rule.elements, rule.comment)
    lines = [] if rule.calling_level == implied else [f"adjust {rule.calling_level}"]
    lines.append(f"{rule.level:02} {rule.comment}".rstrip())
    lines.append(_remarked(_sp_line(stage, rule.elements), pattern_words(stage, rule.elements)))
    for number, element in enumerate(rule.elements, _first_number(stage, rule.elements)):
        if isinstance(element.type, tuple):
            values = (
                f"{each:04}" if 0 <= each <= 9999 and each != TAGSET_GOES_ON else f"={each}"
                for each in element.type
            )
            words = tagset_words(stage, element.type)
            lines.append(_remarked(" ".join(values), f"tagset of element {number}{words and ': '}{words}"))
    return "\n".join([*lines, *_vtr_lines(stage, rule.actions)])


def table_text(key: str, table: Table) -> str:
    """`key` is that of `Grammar.tables`."""
    head = f"* {'3' + key[-1] if key in TRAN else key} {table.number:06} {table.comment}".rstrip()
    return "\n".join([head, *_vtr_lines(key, table.actions, in_table=True)])


def pattern_text(elements: Sequence[Element]) -> str:
    """On one line, as in the original's diagnostics: `(14 -1 1) (51 -2 -1) { 8000 4 0 0 }`."""
    parts = [f"({each.word_class} {_type(each)} {each.form})" for each in elements]
    tagsets = [f"{{ {' '.join(map(str, each.type))} }}" for each in elements if isinstance(each.type, tuple)]
    return " ".join(parts + tagsets)


def pattern_words(stage: str, elements: Sequence[Element]) -> str:
    if stage == "semtab":
        return _semtab_pattern_words(elements)
    first = _first_number(stage, elements)
    return "; ".join(
        f"{number}: {_element_words(stage, element)}"
        if number
        else f"WC{element.word_class} rule {_type(element)}"
        for number, element in enumerate(elements, first)
    )


def tagset_words(stage: str, values: Sequence[int]) -> str:
    if stage == "semtab":
        return semtab_tagsets.explain(values)
    return res_tagsets.explain(values) if stage in RES else tagset_explanations.explain(values)


def explained_actions(stage: str, values: Sequence[int]) -> list[tuple[tuple[int, ...], str]]:
    """The values of each action, with what it does. Any stage but those of RES and semtab means TRAN."""
    if stage in RES:
        return res_switches.explain(values)
    if stage == "semtab":
        return semtab_switches.explain(values)
    passes = [TRAN.index(stage) + 1] if stage in TRAN else [1, 2, 3, 4]
    steps = list(switch_explanations.explain(list(actions.split(values)), passes))
    rest = tuple(values[sum(len(step) for step, _ in steps) :])
    return [*steps, (rest, "the end: nothing after this runs")] if rest else steps


def _first_number(stage: str, elements: Sequence[Element]) -> int:
    """The first element's number: 0 in WC9 and WC10 rules, where it is the rule's name, and else 1."""
    if stage == "semtab":
        return int(semtab_emitter.is_short(elements))
    return 0 if stage in TRAN and elements[0].word_class in (WC.JUMP_RULE, WC.SUBRULE) else 1


def _semtab_pattern_words(elements: Sequence[Element]) -> str:
    index, *rest = elements
    words = [f"index: word class {index.word_class}, subset {_type(index)}, set {index.form}"]
    for number, each in enumerate(rest, _first_number("semtab", elements) + 1):
        wild = Element(each.word_class or ANY, each.type or ANY, each.form or ANY)
        words.append(f"{number}: {_element_words('semtab', wild)}")
    return "; ".join(words)


def _type(element: Element) -> int:
    return text_rules.TAGSET if isinstance(element.type, tuple) else element.type


def _element_words(stage: str, element: Element) -> str:
    word_class, kind, form = element.word_class, element.type, element.form
    if word_class > 50:
        name = f"a stretch of negative class {50 - word_class}"
    else:
        name = f"{'negative' if word_class < 0 else 'word'} class {word_class}"
    words = [_CLASSES.get(word_class, name)]
    if kind != ANY:
        words.append("tagset" if isinstance(kind, tuple) else f"{type_name(kind)} {kind}")
    if form > 0 and word_class > 50:
        words.append(f"at most {form} long")
    elif form < ANY and stage not in RES:
        words.append(f"SCON 45 is {-form}")
    elif form != ANY:
        words.append(f"{'form' if form < 20 else 'form or superform'} {form}")
    return ", ".join(words)


def _sp_line(stage: str, elements: Sequence[Element]) -> str:
    def field(number: int, width: int, usual: bool) -> str:
        return f"{number:0{width}}" if usual else f"={number}"

    parts: list[str] = []
    for element in elements:
        low, high = (-9, 99) if parts or stage == "semtab" else (WORD_CLASSES[0], WORD_CLASSES[-1])
        word_class = field(element.word_class, 2, low <= element.word_class <= high)
        kind = field(_type(element), 3, isinstance(element.type, tuple) or ANY <= element.type <= 999)
        parts.append(f"{word_class} {kind} {field(element.form, 2, -9 <= element.form <= 99)}")
    return "  ".join(parts)


def _vtr_lines(stage: str, values: Sequence[int], in_table: bool = False) -> Iterator[str]:
    for step, words in explained_actions(stage, values):
        texts = [
            value(number)
            if in_table and parameter(number)
            else f"{number:03}"
            if -99 <= number < END
            else f"={number}"
            for number in step
        ]
        if texts[-2:] == [str(text_rules.VTR_GOES_ON)] * 2:
            texts[-1] = "=" + texts[-1]
        yield _remarked(" ".join(texts), words)
    yield str(END)


def _remarked(code: str, remark: str) -> str:
    return f"{code:{_REMARK_COLUMN}}  # {remark}" if remark else code


def _row(word: str, name: str, number: int, values: Sequence[int]) -> str:
    return f"{word} {name} {number}: {' '.join(map(str, values))}"

"""Facts in rule notation, between commas or on lines, with `choice([A1,A2], 1)` and `cf(A1, fact)`."""

from __future__ import annotations

from xfer.errors import Diagnostic, InputError
from xfer.formats.base import Document, Format, Packed
from xfer.jobs import Result
from xfer.limits import Limits
from xfer.terms import List, Term
from xfer.terms.notation import NotationError, Scanner
from xfer.terms.prolog import to_prolog


class _Scanner(Scanner):
    def opens_arguments(self, depth: int) -> bool:
        """A bracket on the next line does not give arguments to the fact before it."""
        return (depth > 0 or "\n" not in self.text[self.last_end : self.position]) and self.accept("(")


class Facts(Format):
    def read(self, text: str, file: str, limits: Limits) -> Document:
        packed = Packed()
        scanner = _Scanner(text, limits.max_nesting)
        start = 0
        try:
            while not scanner.at_end():
                start = scanner.position
                _add(packed, scanner.term())
                apart = "\n" in text[scanner.last_end : scanner.position] or scanner.at_end()
                if not (scanner.accept(",") or _period(scanner) or apart):
                    raise scanner.expected("',' or a new line")
        except NotationError as error:
            raise InputError.at(error.message, file, text, error.offset) from None
        except ValueError as error:
            raise InputError.at(str(error), file, text, start) from None
        empty = [] if text.strip() else [Diagnostic("warning", "the input is empty", file)]
        return Document(packed.term(), empty)

    def write(self, result: Result, document: Document) -> None:
        lines = [f"choice([{','.join(c['alternatives'])}],{c['context']})" for c in result.choices or ()]
        for each in result.facts or ():
            bare = each["context"] == "1" and not each["fact"].startswith(
                ("cf(", "choice(", "nogood(", "xfr(")
            )
            lines.append(each["fact"] if bare else f"cf({each['context']},{each['fact']})")
        if result.solutions == 0:
            lines.append("nogood(1)")
        result.output = "".join(f"{line}\n" for line in lines)
        result.choices = result.facts = None


def _period(scanner: Scanner) -> bool:
    """A period may end a fact, but `1.5` is not two facts."""
    return not scanner.text[scanner.position + 1 : scanner.position + 2].strip() and scanner.accept(".")


def _add(packed: Packed, term: Term) -> None:
    match term:
        case ("choice", List(alternatives, None), context):
            packed.choice(alternatives, context)
        case ("cf", context, fact):
            packed.fact(to_prolog(fact), packed.context(context))
        case ("nogood", context):
            packed.nogood(context)
        case _:
            packed.fact(to_prolog(term))


FORMAT = Facts()

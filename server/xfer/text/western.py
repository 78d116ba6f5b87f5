"""Whether 8-bit text that names no encoding can be taken for Windows-1252.

Any bytes decode as Windows-1252, so the test is on the result: it must be spelt like a Western language.
Statistical detectors need more text than a small rule file has.
"""

from __future__ import annotations

import re

_WINDOWS_1252 = {
    byte: char for byte in range(0x80, 0xA0) if (char := bytes([byte]).decode("cp1252", errors="ignore"))
}
_ACCENTED = "À-ÖØ-öø-ÿŠšŒœŽžŸ"
_LETTERS = f"[A-Za-z{_ACCENTED}]+"
_WORD = re.compile(r"(?<![A-Za-z])[A-Za-z]*[^\0-\x7f][^\0-@\[-`{-\x7f]*")
_SPACING = re.compile("[\xa0–—…]")
_WESTERN = re.compile(rf"[‘‚“„«‹»›¿¡°µ]{{0,2}}({_LETTERS}(?:[’´·\xad]{_LETTERS})*)[’‘”“»›«‹°ºª²®™€]{{0,2}}")
_SIGNS = re.compile("[‘’‚“”„«»‹›¿¡]*|[€£¥¢§©®™°ºª²½¼¾×÷•·´]")
_CAPITAL = "[À-ÖØ-ÞŠŒŽŸ]"
_ODD = re.compile(f"[a-z]{_CAPITAL}|[A-Z]{_CAPITAL}[a-z]|[{_ACCENTED}]{{5}}|^[{_ACCENTED}]{{2,}}$")
_UTF8 = re.compile("[ÂÃÄÅ][\x80-\xbf" + "".join(_WINDOWS_1252.values()) + "]|â€")

_OWN_ALPHABETS = (
    "àâæçéèêëîïôœùûüÿ", "äöüßé", "áéíñóúü", "áâãàçéêíóôõúü", "àèéìíòóùú", "àçèéíïòóúü", "æøåéèêóòô",
    "åäöéšž", "áæðéíóöúýþø", "äöõüšž", "áéèëíïóöúü",
)  # fmt: skip
_CENTRAL = ("áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "ąćęłńóśźż", "áéíóöőúüű", "ăâîşţ", "čćđšž")
_RIVALS = {
    "cp1250": _CENTRAL,
    "iso8859-2": _CENTRAL,
    "cp1254": ("âçğıîöşûü",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
}


def windows_1252(data: bytes) -> str:
    """The five bytes that Windows-1252 lacks are read as in Latin-1."""
    return data.decode("latin-1").translate(_WINDOWS_1252)


class Evidence:
    """Collects what a text's non-ASCII words say about its encoding. It takes whole lines, in any pieces."""

    def __init__(self) -> None:
        self._western = self._foreign = 0
        self._letters: set[str] = set()
        self._is_mixed = False

    def add(self, text: str) -> None:
        if text.isascii():
            return
        self._is_mixed = self._is_mixed or bool(_UTF8.search(text))
        for word in _WORD.findall(_SPACING.sub(" ", text)):
            found = _WESTERN.fullmatch(word)
            if found and not _ODD.search(found[1]):
                self._western += found[1].isascii() or len(found[1]) > 1
            elif not _SIGNS.fullmatch(word):
                self._foreign += 1
            self._letters.update(char for char in word if char > "\x7f" and char.isalpha())

    def is_western(self, beyond_doubt: bool = False) -> bool:
        """With `beyond_doubt`, the text must also not read as one language in another Latin code page."""
        if self._is_mixed or self._foreign > self._western:
            return False
        letters = "".join(self._letters)
        if not beyond_doubt and _fits(letters, _OWN_ALPHABETS):
            return True
        data = letters.encode("cp1252")
        return not any(
            (other := data.decode(codec, "replace")) != letters and _fits(other, alphabets)
            for codec, alphabets in _RIVALS.items()
        )


def _fits(letters: str, alphabets: tuple[str, ...]) -> bool:
    used = set(letters.replace("İ", "ı").lower())
    return any(used <= set(alphabet) for alphabet in alphabets)

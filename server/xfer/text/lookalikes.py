"""Characters that a reader takes for ASCII: Greek and Cyrillic letters, apostrophes and dashes."""

_LOOKALIKES = {
    "'": "\u2018\u2019\u02bc\u00b4",
    "-": "\u2010\u2011\u2012\u2013\u2014\u2212",
    "a": "\u0430\u0410\u0391",
    "c": "\u0441\u0421",
    "e": "\u0435\u0415\u0395",
    "i": "\u0456\u0406\u0399\u0131",
    "o": "\u043e\u041e\u03bf\u039f",
    "p": "\u0440\u0420\u03a1",
    "x": "\u0445\u0425\u03a7",
    "y": "\u0443\u0423",
}
_PLAIN = {
    ord(each): plain.upper() if each.isupper() else plain
    for plain, others in _LOOKALIKES.items()
    for each in others
}


def as_seen(text: str) -> str:
    return text.translate(_PLAIN)

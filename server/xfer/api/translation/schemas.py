"""What `/docs` shows of the translation routes."""

from __future__ import annotations

from typing import Any, Literal

from fastapi import Response
from pydantic import BaseModel, ConfigDict, Field

from xfer.api.openapi import ANY_FILE, ERRORS
from xfer.pipelines import documents, markup


class _Described(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)


class ApyText(_Described):
    translatedText: str | None = None
    translationChain: list[str] | None = None
    """From `/translateChain`: the languages that the text goes through."""


class ApyPair(_Described):
    sourceLanguage: str
    targetLanguage: str


class ApyReply(_Described):
    responseData: ApyText
    responseDetails: None
    responseStatus: Literal[200]


class ApyPairs(_Described):
    responseData: list[ApyPair] | None = None
    responseDetails: None = None
    responseStatus: Literal[200] | None = None


class Detected(_Described):
    language: str
    confidence: float
    """The percentage of the words that a dictionary of this language knows."""


class LibreReply(_Described):
    """Each field is a list if `q` was one."""

    translatedText: str | list[str]
    detectedLanguage: Detected | list[Detected] | None = None
    alternatives: list[str | list[str]] | None = None


class Language(_Described):
    code: str
    name: str
    targets: list[str]


class TranslationError(_Described):
    """LibreTranslate's clients get `error`, and APy's the other fields."""

    error: str | dict[str, Any] | None = None
    status: Literal["error"] | None = None
    code: int | None = None
    message: str | None = None
    explanation: str | None = Field(None, description="What is wrong.")


def _text(description: str, example: str | None = None, **more: Any) -> dict[str, Any]:
    return {"type": "string", "description": description, **more} | ({"example": example} if example else {})


_Q = {"q": _text("The text.", "The dog opens the door.")}
_PAIR = {"langpair": _text("Two language codes, of two or three letters.", "eng|spa")}
_MARKS = {"markUnknown": _text("Whether unknown words get a `*`: `yes` (the default) or `no`.")}
_KEY = {"key": _text("The token, for a client that cannot send a header.")}
_API_KEY = {"api_key": _KEY["key"]}
_FORMAT = {"format": _text(f"One of {', '.join(markup.FORMATS)}; by default html-noent.")}
_RANK = {"rank": _text("`1` chooses among the dictionary's translations by the target language.")}
_APY = _Q | _MARKS | _RANK | _FORMAT | _KEY
_LIBRE = _Q | {
    "source": _text("A language code, or `auto`.", "en"),
    "target": _text("A language code.", "es"),
    "format": _text("`text` (the default) or `html`."),
    "alternatives": {"type": "integer", "description": "How many other translations to list, at most."},
    **_RANK,
    **_API_KEY,
}
_TEXTS = {"q": {"anyOf": [{"type": "string"}, {"type": "array", "items": {"type": "string"}}], **_Q["q"]}}
del _TEXTS["q"]["type"]
_CHAIN = {"langpairs": _text("Each language in turn, or only the first and the last.", "eng|spa|cat")}
_LISTING = _KEY | {
    "q": _text("`pairs`, the default. The lists of other kinds of mode are empty."),
    "src": _text("Lists the languages that a chain from this one reaches."),
    "include_deprecated_codes": _text("Also lists each pair in two-letter codes."),
}
_DOCUMENT = _PAIR | _MARKS | _RANK | _KEY
_DOCUMENT |= {
    "file": _text("The document.", format="binary"),
    "format": _text(
        f"One of {', '.join((*markup.FORMATS, *documents.FORMATS))}; by default, told from the file."
    ),
}
_FORM, _JSON = "application/x-www-form-urlencoded", "application/json"

# For each operation: its name, what it does, its reply, and its fields in a query or in each kind of body.
_OPERATIONS: dict[tuple[str, str], tuple[str, str, Any, dict[str, dict[str, Any]]]] = {
    ("GET", "/translate"): (
        "translate_query",
        "Translate a text, as APy does.",
        ApyReply,
        {"": _PAIR | _APY},
    ),
    ("POST", "/translate"): (
        "translate",
        "Translate a text: as APy does for `langpair`, or as LibreTranslate does for `source` and `target`.",
        ApyReply | LibreReply,
        {_JSON: _LIBRE | _TEXTS, _FORM: _PAIR | _APY},
    ),
    ("GET", "/translateChain"): (
        "translate_chain",
        "Translate through several pairs. Without `q`, only find the chain. It also takes a form by POST.",
        ApyReply,
        {"": _CHAIN | _APY},
    ),
    ("POST", "/translateDoc"): (
        "translate_document",
        "Translate a document, and keep its formatting.",
        None,
        {"multipart/form-data": _DOCUMENT},
    ),
    ("GET", "/listPairs"): ("list_pairs", "The language pairs, as APy lists them.", ApyPairs, {"": _LISTING}),
    ("GET", "/list"): ("list_modes", "The same as `/listPairs`.", ApyPairs, {"": _LISTING}),
    ("GET", "/languages"): (
        "list_languages",
        "The languages, as LibreTranslate lists them.",
        list[Language],
        {"": _API_KEY},
    ),
    ("POST", "/detect"): (
        "detect",
        "The source languages, by how many words of a text each knows.",
        list[Detected],
        {_JSON: _Q | _API_KEY},
    ),
}
_REFUSALS = {400: "The request is wrong, or the pair is not installed."} | ERRORS
_REFUSALS |= {503: "A stage of the pipeline failed, or no worker could answer."}


def operation(method: str, path: str) -> dict[str, Any]:
    """The arguments that describe a route to FastAPI."""
    if (method, path) not in _OPERATIONS:
        return {"include_in_schema": False}
    name, description, reply, places = _OPERATIONS[method, path]
    responses: dict[int, Any] = {
        status: {"model": TranslationError, "description": text} for status, text in _REFUSALS.items()
    }
    described: dict[str, Any] = {
        "name": name,
        "description": description,
        "tags": ["translation"],
        "responses": responses,
    }
    if "" in places:
        fields = places[""].items()
        extra: dict[str, Any] = {
            "parameters": [
                {"name": key, "in": "query", "description": each["description"], "schema": each}
                for key, each in fields
            ]
        }
    else:
        content = {kind: {"schema": {"type": "object", "properties": each}} for kind, each in places.items()}
        extra = {"requestBody": {"required": True, "content": content}}
    if reply is None:
        responses[200] = {"content": ANY_FILE}
        described["response_class"] = Response
    return described | {"response_model": reply, "openapi_extra": extra}

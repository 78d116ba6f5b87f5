"""Who may ask what: bearer tokens, and the `Host` and `Origin` that a browser sends."""

from __future__ import annotations

import base64
import hmac
import ipaddress
import socket
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache, partial

from pydantic import SecretStr
from starlette.types import ASGIApp, Receive, Scope, Send

from xfer.api.replies import json_reply
from xfer.errors import XferError
from xfer.service.settings import Settings

PROBES = frozenset({"/healthz", "/readyz"})
_PUBLIC = PROBES | {"/", "/docs", "/redoc", "/openapi.json", "/playground/examples"}
_TRANSLATIONS = frozenset(
    {"/translate", "/translateChain", "/translateDoc", "/listPairs", "/list", "/languages", "/detect"}
)
_TRANSFERS = _TRANSLATIONS | {"/transfer", "/transfer/batch", "/trace"}
OWED = "xfer.check_key"
"""Where the scope has a function that a translation route must call with the keys among its fields."""
_READING = frozenset({"GET", "HEAD", "OPTIONS"})


class Unauthorized(XferError):
    """The request needs a token that it does not have."""

    code = "unauthorized"


class Forbidden(XferError):
    """The server's settings rule the request out."""

    code = "forbidden"


def changes_rules(method: str, path: str) -> bool:
    """True unless known to be harmless, so that a new route starts out closed."""
    return method not in _READING and path not in _TRANSFERS


def reads_rules(method: str, path: str) -> bool:
    """Whether it asks for anything below a rule set, such as its files. That takes the right to load them."""
    return method in _READING and path.startswith("/rulesets/") and path.rstrip("/").count("/") > 2


def is_public(method: str, path: str) -> bool:
    return method in _READING and (path in _PUBLIC or path.startswith("/web/"))


def origins(settings: Settings) -> list[str]:
    return [origin.rstrip("/") for origin in _listed(settings.cors_origin)]


def check_script(headers: Mapping[str, str], settings: Settings) -> None:
    """Any page can read a reply that is a script, so the page that asks for one must be allowed."""
    page = "/".join(headers.get("referer", "").lower().split("/")[:3])
    site = headers.get("sec-fetch-site")
    is_own = (
        site in ("same-origin", "none") if site else page.partition("://")[2] in ("", headers.get("host"))
    )
    if not (is_own or {page, "*"} & set(origins(settings))):
        raise Forbidden(f"a page from {page[:200]!r} may not use callback; see --cors-origin")


class Access:
    """Refuses a request before its body is read, unless its protocol has the token in the body."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self.app = app
        self._local = _binds_loopback(settings.host)
        self._token = _bytes(settings.token)
        self._transfer_token = _bytes(settings.transfer_token)
        self._origins = frozenset(origins(settings))
        self._hosts = frozenset(map(_host_name, _listed(settings.allow_host)))
        self._any_host = "*" in self._hosts or not (self._local or self._hosts)
        self._hosts |= {settings.host.lower()}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http":
            headers = dict(scope["headers"])
            try:
                self._check(scope["method"], scope["path"], headers)
            except Unauthorized as error:
                if scope["path"] in _TRANSLATIONS:
                    scope[OWED] = partial(self._check_keys, _password(headers))
                    return await self.app(scope, receive, send)
                reply = json_reply({"error": error.to_json()}, 401, {"WWW-Authenticate": "Bearer"})
                return await reply(scope, receive, send)
            except Forbidden as error:
                return await json_reply({"error": error.to_json()}, 403)(scope, receive, send)
        return await self.app(scope, receive, send)

    def _check(self, method: str, path: str, headers: dict[bytes, bytes]) -> None:
        scheme, _, given = headers.get(b"authorization", b"").partition(b" ")
        given = given.strip() if scheme.lower() == b"bearer" else b""
        # No browser adds a bearer token by itself, so a request that has one was not forged by a page.
        if _matches(given, self._token) or (path in PROBES and method in _READING):
            return
        reading = reads_rules(method, path)
        changing = reading or changes_rules(method, path)
        if not changing and _matches(given, self._transfer_token):
            return
        host = headers.get(b"host", b"localhost").decode("latin-1").lower()
        self._check_host(host)
        if reading or method not in _READING:
            self._check_origin(headers, host, changing)
        if changing and self._token:
            wish = "read a rule set's files" if reading else "change rule sets"
            raise Unauthorized(f"to {wish}, send the server's --token as 'Authorization: Bearer ...'")
        if changing and (self._transfer_token or not self._local):
            reason = "has a --transfer-token" if self._local else "listens beyond loopback"
            act = "reading a rule set's files" if reading else "changing rule sets"
            raise Forbidden(
                f"this server {reason}, so {act} needs a token: start it with --token or "
                "XFER_TOKEN, and send that as 'Authorization: Bearer ...'"
            )
        if self._transfer_token and not is_public(method, path):
            raise Unauthorized("send the server's --transfer-token as 'Authorization: Bearer ...'")

    def _check_keys(self, *keys: object) -> None:
        given = [key.strip().encode(errors="replace") for key in keys if isinstance(key, str)]
        if not any(_matches(key, token) for key in given for token in (self._token, self._transfer_token)):
            raise Unauthorized(
                "send the server's --transfer-token as 'Authorization: Bearer ...', or as api_key or key"
            )

    def _check_host(self, host: str) -> None:
        if self._any_host:
            return
        name = _host_name(host)
        if name not in self._hosts and not _names_loopback(name):
            raise Forbidden(f"this server does not answer to the host {name[:200]!r}; see --allow-host")

    def _check_origin(self, headers: dict[bytes, bytes], host: str, changing: bool) -> None:
        site = headers.get(b"sec-fetch-site")
        origin = headers.get(b"origin", b"").decode("latin-1").lower()
        if site == b"same-origin" or (not origin and site in (None, b"none")):
            return
        if site is None and origin.partition("://")[2] == host:
            return
        if origin not in self._origins and (changing or "*" not in self._origins):
            raise Forbidden(f"a page from {origin[:200]!r} may not send this request; see --cors-origin")


def _password(headers: dict[bytes, bytes]) -> str | None:
    """That of basic authentication, which is how a client sends the one in `http://name:password@host`."""
    scheme, _, given = headers.get(b"authorization", b"").partition(b" ")
    with suppress(ValueError):
        if scheme.lower() == b"basic":
            return base64.b64decode(given).decode().partition(":")[2]
    return None


def _listed(setting: str | None) -> list[str]:
    return (setting or "").lower().replace(",", " ").split()


def _bytes(token: SecretStr | None) -> bytes:
    return token.get_secret_value().encode(errors="surrogateescape") if token else b""


def _matches(given: bytes, token: bytes) -> bool:
    return bool(token) and hmac.compare_digest(given, token)


def _host_name(host: str) -> str:
    """Without its port, or the brackets of an IPv6 address."""
    if host.startswith("["):
        return host[1:].partition("]")[0]
    return host.partition(":")[0] if host.count(":") == 1 else host


@lru_cache(maxsize=16)
def _names_loopback(name: str) -> bool:
    """Never asks DNS, which is what a rebinding page controls."""
    try:
        return ipaddress.ip_address(name).is_loopback
    except ValueError:
        return name == "localhost" or name.endswith(".localhost")


def _binds_loopback(host: str) -> bool:
    try:
        return all(_names_loopback(str(found[4][0])) for found in socket.getaddrinfo(host, None))
    except (OSError, UnicodeError):
        return False

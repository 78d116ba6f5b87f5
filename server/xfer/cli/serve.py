"""Serve translation, load, transfer and trace over HTTP."""

from __future__ import annotations

import argparse
import asyncio
import glob
import logging
import os
import shlex
import socket

import uvicorn
import uvloop

from xfer import formalisms, resources
from xfer.api import connections, create_app, logs
from xfer.api.exposed import ExposedService
from xfer.errors import SetupError
from xfer.service import settings
from xfer.service.server import Service
from xfer.service.watch import Watcher

log = logging.getLogger("xfer")

_METAVARS = {"host": "HOST", "port": "PORT", "rules": "DIR", "cache": "DIR", "data": "DIR", "database": "URL"}
_METAVARS |= {"token": "TOKEN", "transfer_token": "TOKEN", "log_format": "FORMAT", "modes": "DIR"}
_LISTS = {"cors_origin": "ORIGINS", "allow_host": "HOSTS", "model": "MODEL"}
_METAVARS |= _LISTS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Each flag is also an environment variable: --max-facts is XFER_MAX_FACTS."
    for name, field in settings.FIELDS.items():
        if field.annotation is bool:
            parser.add_argument(settings.flag(name), action="store_const", const=True, help=field.description)
            continue
        default = "" if field.default is None else f" (default: {field.default})"
        parser.add_argument(
            settings.flag(name),
            action="append" if name in _LISTS else "store",
            metavar=_METAVARS.get(name, "SECONDS" if field.annotation is float else "N"),
            help=f"{field.description}{default}",
        )


def run(args: argparse.Namespace) -> int:
    flags = {name: value for name in settings.FIELDS if (value := getattr(args, name)) is not None}
    chosen = settings.read(flags | {name: ",".join(flags[name]) for name in _LISTS if name in flags})
    for secret in ("XFER_TOKEN", "XFER_TRANSFER_TOKEN", "XFER_DATABASE"):
        os.environ.pop(secret, None)  # Workers run users' rules, and have no use for these.
    logs.configure(chosen.log_format)
    if chosen.watch and chosen.rules is None:
        raise SetupError("--watch needs --rules, the folder to watch")
    try:
        with _bind(chosen.host, chosen.port) as listener:
            uvloop.run(_serve(chosen, listener))
    except (KeyboardInterrupt, asyncio.CancelledError):
        log.info("stopped")
    return 0


async def _serve(chosen: settings.Settings, listener: socket.socket) -> None:
    service = ExposedService(chosen)
    watching = None
    try:
        await service.start()
        await _load(service, resources.EXAMPLES if chosen.rules is None else chosen.rules)
        if chosen.watch and chosen.rules:
            watching = asyncio.create_task(Watcher(service, chosen.rules).run())
        http = connections.protocol(chosen.stall_timeout)
        config = uvicorn.Config(create_app(service), http=http, log_config=None, access_log=False, ws="none")
        config.timeout_graceful_shutdown = chosen.drain
        listener.listen(config.backlog)
        _announce(listener, service)
        await uvicorn.Server(config).serve([listener])
    finally:
        if watching:
            watching.cancel()
        await service.close()


def _bind(host: str, port: int) -> socket.socket:
    """Bound before the rules are compiled, so that a port in use is reported at once."""
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
        family, kind, protocol, _, address = min(found, key=lambda each: each[0] != socket.AF_INET)
        listener = socket.socket(family, kind, protocol)
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(address)
    except (OSError, UnicodeError) as fault:
        reason = getattr(fault, "strerror", None) or "that is not a host name"
        raise SetupError(f"cannot listen on {host} port {port}: {reason}; see --host and --port") from None
    return listener


async def _load(service: Service, folder: str) -> None:
    rulesets = await service.load_folder(folder)
    if not rulesets:
        log.warning("warning: there are no rule files in %s", folder)
    for ruleset in rulesets:
        for warning in ruleset.warnings:
            log.warning("%s", warning)
        log.info(
            "loaded %s@%s (%s, %d rules)",
            ruleset.name,
            ruleset.revision,
            formalisms.public_name(ruleset.formalism),
            ruleset.rules,
        )


def _announce(listener: socket.socket, service: Service) -> None:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    url = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    lines = [f"xfer is serving at {url} (documentation: {url}/docs)"]
    lines += _how_to_translate(url, service)
    samples = glob.glob(os.path.join(glob.escape(resources.EXAMPLES), "en-fr", "tests", "*.in.*"))
    if service.settings.rules is None and samples:
        sample = shlex.quote("@" + min(samples, key=lambda path: (os.path.getsize(path), path)))
        lines += ["Transfer an f-structure:", f"  curl --data-binary {sample} '{url}/transfer?ruleset=en_fr'"]
    log.info("%s", "\n".join(lines))


def _how_to_translate(url: str, service: Service) -> list[str]:
    pairs = service.pipelines.pairs()
    listing = f"{url}/listPairs lists the pairs"
    if service.settings.modes and "eng-spa" not in pairs.names:
        return [f"Pipelines in {service.settings.modes}: {len(pairs.names)}; {listing}."]
    if "eng-spa" not in pairs.names:
        return [f"English to Spanish is not installed: it needs the package apertium-eng-spa; {listing}."]
    token = ' -H "Authorization: Bearer $XFER_TRANSFER_TOKEN"' if service.settings.transfer_token else ""
    line = f"  curl{token} '{url}/translate?langpair=eng|spa&q=The+white+houses+are+small.'"
    return [f"Translate a sentence ({listing}):", line]

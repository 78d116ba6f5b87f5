"""Brings a store's schema up to date. A released file in `versions` never changes: add another."""

from __future__ import annotations

import os

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection

from xfer.errors import SetupError
from xfer.service.store.schema import VERSION_TABLE


def migrate(connection: Connection) -> str:
    """Run under the write lock, so that servers starting together take turns. Gives the version."""
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", os.path.dirname(__file__).replace("%", "%%"))
    known = [script.revision for script in ScriptDirectory.from_config(config).walk_revisions()]
    context = MigrationContext.configure(connection, opts={"version_table": VERSION_TABLE})
    found = context.get_current_revision()
    if found is not None and found not in known:
        raise too_new(found)
    if found != known[0]:
        command.upgrade(config, "head")
    return known[0]


def too_new(version: str) -> SetupError:
    return SetupError(f"the rule store has schema version {version}, from a newer xfer; upgrade this server")

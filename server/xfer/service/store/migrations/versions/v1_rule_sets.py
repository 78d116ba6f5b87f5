"""Rule sets, their revisions and their files."""

from alembic import op
from sqlalchemy import BigInteger, Column, LargeBinary, Text

revision = "1"
down_revision = None


def upgrade() -> None:
    op.bulk_insert(op.create_table("xfer_state", Column("stamp", Text, nullable=False)), [{"stamp": ""}])
    op.create_table(
        "xfer_revisions",
        Column("name", Text, primary_key=True),
        Column("revision", Text, primary_key=True),
        Column("position", BigInteger, nullable=False),
        Column("formalism", Text, nullable=False),
        Column("rules", BigInteger, nullable=False),
        Column("warnings", Text, nullable=False),
        Column("entry", LargeBinary, nullable=False),
        Column("folder", LargeBinary),
        Column("seal", Text, nullable=False),
    )
    op.create_table(
        "xfer_files",
        Column("name", Text, primary_key=True),
        Column("revision", Text, primary_key=True),
        Column("number", BigInteger, primary_key=True, autoincrement=False),
        Column("path", LargeBinary, nullable=False),
        Column("content", LargeBinary),
    )
    op.create_table(
        "xfer_offers", Column("name", Text, primary_key=True), Column("revision", Text, nullable=False)
    )

"""The tables of the rule store, as the last migration leaves them."""

from sqlalchemy import BigInteger, Column, LargeBinary, MetaData, Table, Text

VERSION_TABLE = "xfer_schema_version"

metadata = MetaData()

# One row. Every write gives it a new random value, which is how other servers notice the write.
state = Table("xfer_state", metadata, Column("stamp", Text, nullable=False))

# Of a name's revisions, the one with the highest `position` is current.
revisions = Table(
    "xfer_revisions",
    metadata,
    Column("name", Text, primary_key=True),
    Column("revision", Text, primary_key=True),
    Column("position", BigInteger, nullable=False),
    Column("formalism", Text, nullable=False),
    Column("rules", BigInteger, nullable=False),
    Column("warnings", Text, nullable=False),  # JSON
    Column("entry", LargeBinary, nullable=False),
    Column("folder", LargeBinary),  # What paths are relative to; null for an upload.
    Column("seal", Text, nullable=False),  # A hash of the entry, the folder and the files.
)

files = Table(
    "xfer_files",
    metadata,
    Column("name", Text, primary_key=True),
    Column("revision", Text, primary_key=True),
    Column("number", BigInteger, primary_key=True, autoincrement=False),
    Column("path", LargeBinary, nullable=False),
    Column("content", LargeBinary),  # Null for a file that the compiler looked for and did not find.
)

# The revision of each name that a rules folder held when it was last read.
offers = Table(
    "xfer_offers", metadata, Column("name", Text, primary_key=True), Column("revision", Text, nullable=False)
)

"""Where the server keeps rule sets and their revisions."""

from xfer.store.memory import MemoryStore
from xfer.store.revisions import PinnedSources, Revision, Store, UnknownRuleset, check_name

__all__ = ["MemoryStore", "PinnedSources", "Revision", "Store", "UnknownRuleset", "check_name"]

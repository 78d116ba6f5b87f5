"""Where the server keeps rule sets and their revisions.

Workers import this package, so `rulesets.Store`, which brings in SQLAlchemy, is not imported here.
"""

from xfer.service.store.revisions import PinnedSources, Revision, UnknownRuleset, check_name

__all__ = ["PinnedSources", "Revision", "UnknownRuleset", "check_name"]

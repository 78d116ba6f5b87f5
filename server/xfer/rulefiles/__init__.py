"""Where a rule set's files come from, and which files of a folder are rule sets."""

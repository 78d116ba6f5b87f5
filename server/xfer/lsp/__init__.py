"""The language server. `server` speaks the protocol, `checker` makes diagnostics and `answers` the rest.

They read through `files`, find a file's rule sets in `workspace`, and turn places into positions in `pages`.
"""

"""Reads the files of a Logos grammar, compiled or text, into one `model.Grammar`.

`folder.read` is the way in. Rules keep their numbers here; `res`, `tran` and `semtab` give them a meaning.
"""

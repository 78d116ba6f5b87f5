"""Compiles the rules and tables of TRAN1 to TRAN4 to the facts that `prolog/logos/tran/` runs.

`emitter.clauses` is the way in. The `*_explanations` modules say in words what a rule does.
"""

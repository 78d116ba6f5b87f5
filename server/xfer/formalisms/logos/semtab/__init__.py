"""Compiles semtab rules, which choose a word's translation, to the facts that `prolog/logos/semtab/` runs.

`emitter.clauses` is the way in. `switches` and `tagsets` also explain a rule in words.
"""

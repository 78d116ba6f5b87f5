"""Compiles RES rules, which choose one reading for each word, to the facts that `prolog/logos/res/` runs.

`emitter.clauses` is the way in. `switches` and `tagsets` also explain a rule in words.
"""

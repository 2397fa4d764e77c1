"""Automata and grammars drawn at random, within bounds on the size of an exercise's solution.

`recipes` says what may be asked of each kind, `wishes` reads what an author asks, and `search` finds it.
"""

"""The tables and the operations on them.

An operation done for someone takes an `Actor` and checks the permission itself, so every front end
obeys the same rules. `jobs` alone has no actor: it is the workers' side.
"""

"""Bounds and traps worked out again from a variant's text, as the docs define them, without the grader."""

from collections import Counter
from functools import cached_property
from itertools import combinations, permutations

from tests.oracles.automata import Machine
from tests.oracles.grammars import Analysis


def closed(start, more):
    found = set(start)
    while new := {item for known in found for item in more(known)} - found:
        found |= new
    return frozenset(found)


def automaton_measures(text):
    (_, *symbols), *rows = [line.split() for line in text.splitlines()]
    edges = {
        (p, symbol, int(q))
        for p, row in enumerate(rows)
        for symbol, cell in zip(symbols, row[1:], strict=True)
        for q in cell.split(",")
        if q != "-"
    }
    letters, states = [symbol for symbol in symbols if symbol != "ε"], range(len(rows))
    accepting = frozenset(p for p in states if "*" in rows[p][0])
    machine = Machine(tuple(letters), len(rows), accepting, frozenset(edges))
    subsets = closed([machine.closure({0})], lambda known: [machine.step(known, x) for x in letters])
    jumps = {(p, q) for p, x, q in edges if x == "ε"}
    reached = machine.reachable()
    cycles = {p for p, _, q in edges if p != q and p in machine.reachable(q)}
    found = {
        "states": len(rows),
        "transitions": len(edges),
        "epsilon_moves": len(jumps),
        "subsets": len(subsets - {frozenset()}),
        "closure_members": sum(len(machine.closure({p})) for p in states),
        "empty_set": frozenset() in subsets,
        "epsilon_chain": any(q == r and p != s and (p, s) not in jumps for p, q in jumps for r, s in jumps),
        "epsilon_cycle": any(p in machine.closure({q}) for p, q in jumps),
        "epsilon_branch": len({p for p, _ in jumps}) < len(jumps),
        "epsilon_from_start": any(p == 0 for p, _ in jumps),
        "several_accepting": len(accepting) > 1,
        "accepting_start": machine.accepts(""),
        "unreachable_state": len(reached) < len(rows),
        "dead_state": any(not machine.reachable(p) & accepting for p in reached),
        "cycle": bool(cycles),
        "nested_loops": any(p == q and p in cycles for p, _, q in edges),
        "is_deterministic": machine.is_deterministic(),
    }
    if machine.is_deterministic() and machine.is_complete():
        move = {(p, x): q for p, x, q in edges}
        seen, counts = {p: p in accepting for p in reached}, []
        while len(set(seen.values())) not in counts:
            counts.append(len(set(seen.values())))
            seen = {p: (seen[p], *(seen[move[p, x]] for x in letters)) for p in reached}
        found |= {
            "classes": counts[-1],
            "merged_states": len(reached) - counts[-1],
            "rounds": len(counts) - 1,
            "late_split": len(counts) > 3,
            "class_of_three": max(Counter(seen.values()).values()) > 2,
        }
    return found


def rules_of(text):
    lines = [line.split(" -> ") for line in text.splitlines()]
    return [(left, tuple(x.replace("ε", "").split())) for left, rights in lines for x in rights.split("|")]


def grammar_measures(text):
    rules = rules_of(text)
    sets = Analysis(rules)
    names, nullable = set(sets.first), sets.nullable
    productive = set()
    for _ in names:
        productive |= {left for left, right in rules if names & set(right) <= productive}
    pairs = [(one, other) for one, other in permutations(rules, 2) if one[0] == other[0]]

    def first(symbols):
        return sets.first_of(symbols) - {"ε"}

    def used_by(name):
        return {x for left, right in rules if left == name for x in right if x in names}

    def corners(name):
        own = [right for left, right in rules if left == name]
        return {x for right in own for at, x in enumerate(right) if nullable >= set(right[:at])}

    def chain(at):
        links = {(left, right[at]) for left, right in rules if right and right[at] in names - {left}}
        return any((a, b) in links and (b, c) in links for a, b, c in permutations(names, 3))

    return {
        "is_reduced": productive == names == closed("S", used_by),
        "is_recursive": any(name in closed(used_by(name), used_by) for name in names),
        "longest_rule": max(len(right) for _, right in rules),
        "nonterminals": len(names),
        "terminals": len(sets.terminals),
        "rules": len(rules),
        "nullable": len(nullable),
        "set_members": sum(len(first([name])) + len(sets.follow[name]) for name in names),
        "table_entries": sum(map(len, sets.table.values())),
        "conflicts": sum(len(cell) > 1 for cell in sets.table.values()),
        "nullable_prefix": any(r and r[0] in nullable and first(r[1:]) - first(r[:1]) for _, r in rules),
        "nullable_suffix": any(len(r) > 1 and r[-1] in nullable and r[-2] in names - {a} for a, r in rules),
        "indirect_nullable": bool(nullable - {left for left, right in rules if not right}),
        "follow_chain": chain(-1),
        "closure_chain": chain(0),
        "epsilon_rule": any(not right for _, right in rules),
        "left_recursion": any(name in closed(corners(name), corners) for name in names),
        "common_prefix": any(one[1][:1] == other[1][:1] for one, other in pairs),
        "first_first_conflict": any(first(one[1]) & first(other[1]) for one, other in pairs),
        "first_follow_conflict": any(
            nullable >= set(one[1]) and sets.follow[one[0]] & first(other[1]) for one, other in pairs
        ),
    }


class BottomUp:
    """Every method from the canonical LR(1) collection. An item is (left, right, dot, lookahead)."""

    def __init__(self, text):
        self.rules = rules_of(text)
        self.sets = Analysis(self.rules)

    def _called(self, item):
        _, right, dot, ahead = item
        own = [rule for rule in self.rules if (rule[0],) == right[dot : dot + 1]]
        return [(*rule, 0, x) for rule in own for x in self.sets.first_of((*right[dot + 1 :], ahead))]

    def _successors(self, state):
        kernels = {}
        for left, right, dot, ahead in state:
            if dot < len(right):
                kernels.setdefault(right[dot], []).append((left, right, dot + 1, ahead))
        return [closed(kernel, self._called) for kernel in kernels.values()]

    @cached_property
    def collection(self):
        pending = [closed([("S'", ("S",), 0, "$")], self._called)]
        for state in pending:
            pending += [new for new in self._successors(state) if new not in pending]
        return pending

    def states(self, method):
        merged = {}
        for state in self.collection:
            merged.setdefault(frozenset(item[:3] for item in state), set()).update(state)
        return self.collection if method == "lr1" else list(merged.values())

    def cells(self, method):
        cells = {}
        for number, state in enumerate(self.states(method)):
            for left, right, dot, ahead in state:
                if dot < len(right):
                    cells.setdefault((number, right[dot]), set()).add("shift")
                    continue
                wider = {"lr0": [*self.sets.terminals, "$"], "slr1": self.sets.follow.get(left)}
                for x in [ahead] if left == "S'" else wider.get(method, [ahead]):
                    cells.setdefault((number, x), set()).add("accept" if left == "S'" else (left, right))
        return list(cells.values())

    def measures(self, method):
        cells, methods = self.cells(method), ("lr0", "slr1", "lalr1", "lr1")
        fits = {each: all(len(cell) == 1 for cell in self.cells(each)) for each in methods}
        reductions = [len(cell - {"shift", "accept"}) for cell in cells]
        return {
            "states": len(self.states(method)),
            "items": sum(len({item[:3] for item in state}) for state in self.states(method)),
            "table_entries": sum(map(len, cells)),
            "conflicts": sum(len(cell) > 1 for cell in cells),
            "shift_reduce_conflict": any(n and "shift" in c for n, c in zip(reductions, cells, strict=True)),
            "reduce_reduce_conflict": max(reductions) > 1,
            "same_core": len(self.collection) > len(self.states("lr0")),
            **{f"{b}_not_{a}": fits[b] and not fits[a] for a, b in combinations(methods, 2)},
        }


def measures(variant, solution):
    """Some sizes are read off the model answer, which other tests check."""
    kind = variant["kind"]
    if "automaton" in variant:
        return automaton_measures(variant["automaton"])
    found = grammar_measures(variant["grammar"])
    if kind.startswith("lr_") or kind == "classify":
        found |= BottomUp(variant["grammar"]).measures(variant.get("method", "slr1"))
    if kind == "classify":
        classes = solution.splitlines()[0].replace(",", "").split()[1:]
        found |= {"member_of": len(classes), "ll2_not_ll1": "ll2" in classes and "ll1" not in classes}
    if kind == "lr_trace":
        actions = [line.rpartition(" | ")[2] for line in solution.splitlines()[1:]]
    elif "input" in variant:
        actions = [row[2] for row in Analysis(rules_of(variant["grammar"])).trace(variant["input"].split())]
    else:
        return found
    return found | {
        "trace_length": len(actions),
        "epsilon_step": any(action.endswith("ε") for action in actions),
        "rejected_input": not actions[-1].startswith("acc"),
    }

"""Why a symbol is in a set, or cannot be."""

from collections.abc import Iterable

from grader.feedback.lookaheads import Evidence, Reason, derived, quoted, quoted_rule, sentences
from grader.grammars.first_k import Fact, KSets
from grader.grammars.grammar import Grammar, Rule
from grader.grammars.witnesses import first_witness, follow_witness, predict_witness
from grader.limits import Budget
from grader.messages import Message, say
from grader.notation.members import Member
from grader.notation.set_names import SetName, show_set
from grader.notation.span import excerpt

_MOST_SOURCES = 6


def why_missing(
    name: SetName, member: Member, evidence: Evidence, budget: Budget
) -> tuple[Message | None, Reason]:
    """Where to look, which does not give the member away, and then the whole reason."""
    grammar, facts = evidence.grammar, evidence.facts
    if facts is None:
        return None, Reason()
    if isinstance(name.of, Rule):
        return say("sets.look_predict"), why_predicted(name.of, member, grammar, facts, budget)
    if name.sort == "NULLABLE":
        return say("sets.look_nullable"), _why_first(member, (), facts, budget)
    if name.sort == "FOLLOW":
        fact = facts.follow[name.of[0]].get(member)
        reason = _why_follows(name.of[0], fact, grammar, facts, budget) if fact else Reason()
        return _look_at(fact, member, grammar) or say("sets.look_start"), reason
    fact = facts.first.get(name.of[0], {}).get(member) if len(name.of) == 1 else None
    return _look_at(fact, member, grammar) or say("sets.look_string"), _why_first(
        name.of, member, facts, budget
    )


def _look_at(fact: Fact | None, member: Member, grammar: Grammar) -> Message | None:
    if fact is None or fact.place is None:
        return None
    rule = fact.place.rule
    if rule.right and set(member).isdisjoint(rule.right):
        return say("sets.look_at_rule", rule=quoted_rule(rule))
    # Quoting this rule would spell out the member.
    siblings = grammar.rules_of[rule.left]
    if len(siblings) == 1:
        return say("sets.look_at_only_rule", name=rule.left)
    return say("sets.look_at_alternative", name=rule.left, number=siblings.index(rule) + 1)


def _why_first(symbols: tuple[str, ...], word: Member, facts: KSets, budget: Budget) -> Reason:
    is_single = len(symbols) == 1 and symbols[0] in facts.first
    fact = (facts.first[symbols[0]] if is_single else facts.first_of(symbols, budget))[word]
    forms = first_witness(facts, symbols, fact, budget)
    if fact.place is None:
        key = "sets.string_starts" if word else "sets.string_vanishes"
        return derived(say(key, string=quoted(symbols), symbol=quoted(word)), forms, None)
    rule = fact.place.rule
    if not word:
        says = say("sets.rule_vanishes", rule=quoted_rule(rule), name=rule.left)
    elif fact.left and not fact.left.word:
        says = say("sets.rule_adds_past", rule=quoted_rule(rule), name=rule.right[0])
    else:
        says = say("sets.rule_adds", rule=quoted_rule(rule))
    return derived(says, forms, rule)


def _why_follows(name: str, fact: Fact, grammar: Grammar, facts: KSets, budget: Budget) -> Reason:
    forms = follow_witness(grammar, facts, name, fact, budget)
    if fact.place is None or fact.left is None:
        return derived(say("sets.start_ends", name=name), forms, None)
    rule, position = fact.place
    rest = rule.right[position + 1 :]
    if fact.left.word:
        key = "sets.followed_by" if fact.right is None else "sets.followed_by_both"
    else:
        key = "sets.inherits_past" if rest else "sets.inherits"
    says = say(key, rule=quoted_rule(rule), name=name, left=rule.left, rest=quoted(rest))
    return derived(says, forms, rule)


def why_predicted(rule: Rule, word: Member, grammar: Grammar, facts: KSets, budget: Budget) -> Reason:
    fact = facts.predict(rule, budget).get(word)
    if fact is None or fact.left is None:
        return Reason()
    if fact.left.word:
        key = "sets.predicted_by_first" if fact.right is None else "sets.predicted_by_both"
    else:
        key = "sets.predicted_by_follow" if rule.right else "sets.predicted_as_empty"
    says = say(key, left=rule.left, right=quoted(rule.right), symbol=quoted(word))
    return derived(says, predict_witness(grammar, facts, rule, fact, budget), rule)


def why_extra(name: SetName, member: Member, evidence: Evidence, budget: Budget) -> tuple[Message, Message]:
    """What the definition says against the member; then the same with all that the set is made of."""
    grammar, symbol = evidence.grammar, quoted(member)
    if misfit := _misfit(name, member, grammar, evidence.known.k if evidence.known else 1):
        return misfit, misfit
    if isinstance(name.of, Rule):
        hint = say("sets.never_predicted", symbol=symbol)
        facts = evidence.facts if evidence.known is None else None
        return hint, why_not_predicted(name.of, member[0], facts, budget) if facts else hint
    if name.sort == "FOLLOW":
        hint = say("sets.never_follows", name=name.of[0], symbol=symbol)
        return hint, sentences(hint, _follow_sources(name.of[0], evidence, budget))
    subject = member if name.sort == "NULLABLE" else name.of
    if name.sort == "NULLABLE" or not member:
        if grammar.nullable.issuperset(subject):
            return say("sets.epsilon_apart"), say("sets.epsilon_apart")
        hint = say("sets.never_vanishes", string=quoted(subject))
    elif evidence.known and len(member) < evidence.known.k:
        hint = say("sets.never_whole", string=quoted(subject), symbol=symbol, k=evidence.known.k)
    else:
        hint = say("sets.never_starts", string=quoted(subject), symbol=symbol)
    return hint, sentences(hint, _first_sources(subject, evidence, budget))


def _misfit(name: SetName, member: Member, grammar: Grammar, k: int) -> Message | None:
    """What no set of this sort could hold."""
    if name.sort == "NULLABLE":
        return None if member and member[0] in grammar.rules_of else say("sets.only_nonterminals")
    if any(symbol in grammar.rules_of for symbol in member):
        return say("sets.only_terminals")
    if len(member) > k:
        return say("sets.too_long", k=k)
    if name.sort == "FIRST":
        is_marker = grammar.end_marker in member and not grammar.has_end_marker
        return say("sets.marker_in_first") if is_marker else None
    if not member:
        return say("sets.no_epsilon_ahead")
    if len(member) < k and member[-1] != grammar.end_marker:
        return say("sets.too_short", k=k, end=grammar.end_marker)
    return None


def why_not_predicted(rule: Rule, lookahead: str, facts: KSets, budget: Budget) -> Message:
    if () not in facts.first_of(rule.right, budget):
        key = "sets.not_in_first"
    else:
        key = "sets.not_in_either" if rule.right else "sets.not_in_follow"
    return say(key, left=rule.left, right=quoted(rule.right), symbol=quoted([lookahead]))


def _first_sources(subject: tuple[str, ...], evidence: Evidence, budget: Budget) -> Message | None:
    facts = evidence.facts
    rules = evidence.grammar.rules_of.get(subject[0], []) if len(subject) == 1 else []
    if facts is None or not 0 < len(rules) <= _MOST_SOURCES:
        return None
    sources = [_gives(rule, facts.first_of(rule.right, budget)) for rule in rules]
    return say("sets.first_sources", sources=sources)


def _follow_sources(name: str, evidence: Evidence, budget: Budget) -> Message | None:
    facts, places = evidence.facts, evidence.places.get(name, [])
    if not places:
        return say("sets.in_no_right_side", name=name)
    if facts is None or len(places) > _MOST_SOURCES:
        return None
    given: dict[Rule, set[Member]] = {}
    for rule, position in places:
        words = facts.first_of(rule.right[position + 1 :], budget, facts.follow[rule.left])
        given.setdefault(rule, set()).update(filter(None, words))
    return say("sets.follow_sources", name=name, sources=[_gives(*source) for source in given.items()])


def _gives(rule: Rule, words: Iterable[Member]) -> Message:
    return say("sets.gives", rule=quoted_rule(rule), set=excerpt(show_set(set(words)), 120))

"""The kinds of exercise: one module for each, and one line in `KINDS`."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from grader.kinds.exercise import Exercise

# A kind's class is in the module of its name, which is imported when needed so that commands start quickly.
KINDS = {
    "dfa": "DfaExercise",
    "nfa": "NfaExercise",
    "regex": "RegexExercise",
    "epsilon_closure": "EpsilonClosureExercise",
    "determinize": "DeterminizeExercise",
    "minimize": "MinimizeExercise",
    "thompson": "ThompsonExercise",
    "first_follow": "FirstFollowExercise",
    "ll1_table": "Ll1TableExercise",
    "ll1_trace": "Ll1TraceExercise",
    "derivation": "DerivationExercise",
    "parse_tree": "ParseTreeExercise",
    "ast": "AstExercise",
    "ambiguity": "AmbiguityExercise",
    "words": "WordsExercise",
    "ll1_check": "Ll1CheckExercise",
    "ll1_analysis": "Ll1AnalysisExercise",
    "arden": "ArdenExercise",
    "tokenize": "TokenizeExercise",
    "lexer": "LexerExercise",
    "grammar": "GrammarExercise",
    "lr_items": "LrItemsExercise",
    "lr_table": "LrTableExercise",
    "lr_trace": "LrTraceExercise",
    "classify": "ClassifyExercise",
}


def model_of(kind: str) -> "type[Exercise]":
    model: type[Exercise] = getattr(import_module(f"{__name__}.{kind}"), KINDS[kind])
    return model

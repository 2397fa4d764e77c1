"""Every way to write an automaton, by the name of the format."""

from collections.abc import Callable

from grader.automata.nfa import NFA
from grader.notation.automaton_text import show_automaton
from grader.notation.files.dot import show_dot
from grader.notation.files.jflap import show_jflap
from grader.notation.files.json_automaton import show_json
from grader.notation.files.svg import show_svg
from grader.notation.files.tikz_printer import show_tikz

WRITERS: dict[str, Callable[[NFA], str]] = {
    "table": show_automaton,
    "jflap": show_jflap,
    "dot": show_dot,
    "tikz": show_tikz,
    "json": show_json,
    "svg": show_svg,
}

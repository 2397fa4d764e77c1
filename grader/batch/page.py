"""A student's feedback, as one page that needs no other file."""

import logging
import re
from pathlib import Path

from jinja2 import Environment, StrictUndefined
from markdown_it import MarkdownIt
from markupsafe import Markup

from grader.batch.layouts import show_number
from grader.batch.marking import Mark
from grader.errors import ReadError
from grader.kinds.automaton import AutomatonExercise
from grader.kinds.exercise import Exercise
from grader.limits import LimitExceeded
from grader.messages import say
from grader.notation.automaton import read_automaton
from grader.notation.files.svg import TooLargeToDraw, show_svg

_NOTATION = re.compile(r"`([^`]+)`")
_GIVEN = ("grammar", "automaton", "regex", "input")
_MOST_TYPED_LINES = 500

logger = logging.getLogger(__name__)


class Pages:
    def __init__(self, exercise: Exercise, title: str, locale: str) -> None:
        self.exercise = exercise
        self.locale = locale
        public = exercise.public()
        self.template = html_environment().from_string(
            Path(__file__).with_name("page.html").read_text(encoding="utf-8"),
            globals={
                "locale": locale,
                "title": title,
                "prompt": prompt_html(exercise.prompt),
                "given": [public[name] for name in _GIVEN if isinstance(public.get(name), str)],
                "text": lambda key, **arguments: say(key, **arguments).render(locale),
            },
        )

    def render(self, mark: Mark, maximum: float) -> str:
        result = mark.report.render(self.exercise.feedback, self.locale)
        points = mark.points(maximum)
        return self.template.render(
            student=mark.submission.student.name,
            files=mark.files,
            result=result,
            points=None if points is None else [show_number(n, self.locale) for n in (points, maximum)],
            set_aside=[message.render(self.locale) for message in mark.set_aside],
            drawing=self._drawing(result.read_as),
            typed=[] if mark.is_graded else mark.typed.splitlines()[:_MOST_TYPED_LINES],
        )

    def _drawing(self, read_as: str | None) -> Markup | None:
        if not read_as or read_as.endswith("…") or not isinstance(self.exercise, AutomatonExercise):
            return None
        try:
            return Markup(show_svg(read_automaton(read_as, self.exercise.vocabulary).nfa))
        except (ReadError, LimitExceeded, TooLargeToDraw):
            return None
        except Exception:
            # The table says as much as the drawing, and the other pages are still to be written.
            logger.exception("could not draw an automaton")
            return None


def html_environment() -> Environment:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["notation"] = _with_notation
    return environment


def prompt_html(prompt: str) -> Markup:
    return Markup(MarkdownIt("commonmark", {"html": False}).enable("table").disable("image").render(prompt))


def _with_notation(message: str) -> Markup:
    pieces = _NOTATION.split(message)
    return Markup().join(
        Markup("<code>{}</code>").format(piece) if index % 2 else piece for index, piece in enumerate(pieces)
    )

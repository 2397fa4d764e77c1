"""The files of a paper exam."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml
from markupsafe import Markup

from grader.batch.page import html_environment, prompt_html
from grader.feedback.worked import show_worked
from grader.kinds.grading import worked_solution
from grader.kinds.loading import build_exercise
from grader.kinds.sheets import describe
from grader.messages import Locale, say


class _Dumper(yaml.SafeDumper):
    def represent_text(self, text: str) -> yaml.ScalarNode:
        return self.represent_scalar("tag:yaml.org,2002:str", text, "|" if "\n" in text else None)


_Dumper.add_representer(str, _Dumper.represent_text)


def exam_files(definitions: Sequence[Mapping[str, Any]], locale: Locale) -> dict[str, bytes]:
    files, variants = {}, []
    for number, definition in enumerate(definitions, 1):
        exercise = build_exercise(definition)
        name, steps = f"variant-{number:03}", worked_solution(exercise)
        written = {field: value for field, value in definition.items() if value is not None}
        files[f"{name}.yaml"] = yaml.dump(written, Dumper=_Dumper, allow_unicode=True, sort_keys=False)
        files[f"{name}-solution.txt"] = show_worked(steps, locale)
        variants.append(
            {
                "title": exercise.title,
                "prompt": prompt_html(exercise.prompt),
                "sheet": describe(json.dumps(exercise.public()), locale),
                "steps": [
                    (says.render(locale), s if isinstance(s, str) else s.render(locale)) for says, s in steps
                ],
            }
        )
    template = html_environment().from_string(
        Path(__file__).with_name("exam.html").read_text(encoding="utf-8"),
        globals={
            "locale": locale,
            "variants": variants,
            "drawing": Markup,  # the SVG is ours
            "text": lambda key, **arguments: say(key, **arguments).render(locale),
        },
    )
    files["statements.html"] = template.render(solved=False)
    files["solutions.html"] = template.render(solved=True)
    return {name: text.encode() for name, text in files.items()}

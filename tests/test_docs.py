"""The examples in the docs are run.

A fence `yaml exercise` is loaded. A fence `text VERDICT [EXAMPLE]` is graded against that file of examples/,
or else against the exercise above it. A fence `python` is executed.
"""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import grader
from grader.kinds import KINDS
from grader.kinds.loading import build_exercise, parse_exercise

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FENCE = re.compile(
    r"^```(yaml exercise|text (?:correct|incorrect|invalid)[ \w-]*|python)\n(.*?)^```$", re.M | re.S
)


def text_of(page):
    return page.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "page", [page for page in PAGES if FENCE.search(text_of(page))], ids=lambda page: page.name
)
def test_examples(page):
    exercise = None
    for info, body in FENCE.findall(text_of(page)):
        if info == "python":
            exec(body, {})
        elif info == "yaml exercise":
            exercise = build_exercise(parse_exercise(body))
        else:
            _, verdict, *name = info.split()
            task = grader.load_exercise(ROOT / "examples" / f"{name[0]}.yaml") if name else exercise
            result = grader.grade(task, body)
            assert result.verdict == verdict, (body, result.findings)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", text_of(page), flags=re.S)
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_kind_has_an_example_and_a_section():
    assert {grader.load_exercise(path).kind for path in (ROOT / "examples").glob("*.yaml")} == set(KINDS)
    headings = " ".join(re.findall(r"^#+ .*", "\n".join(map(text_of, PAGES)), re.M))
    assert [kind for kind in KINDS if f"`{kind}`" not in headings] == []


def test_the_session_in_the_readme():
    (session,) = re.findall(r"^```console\n\$ (.*?)^```$", text_of(ROOT / "README.md"), re.M | re.S)
    command, *shown = session.splitlines()
    command = command.replace(".venv/bin/grader", f"{shlex.quote(sys.executable)} -m grader.cli")
    ran = subprocess.run(command, shell=True, cwd=ROOT, capture_output=True, text=True, timeout=60)
    printed = " ".join(ran.stdout.split())
    assert [line for line in shown if " ".join(line.split()) not in printed] == []

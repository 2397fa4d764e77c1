import json
import os
import pty
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from typer.testing import CliRunner

from grader.cli import app

EXAMPLES = sorted((Path(__file__).parent.parent / "examples").glob("*.yaml"))


def run(*arguments, stdin=None):
    return CliRunner().invoke(app, list(map(str, arguments)), input=stdin)


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    contents = {
        "x.yaml": "kind: regex\nalphabet: [a, b]\nregex: a*",
        "right": "a*a*",
        "wrong": "a+",
        "unreadable": "(a",
    }
    for name, content in contents.items():
        Path(name).write_text(content)


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        ("x.yaml right right", 0),
        ("x.yaml wrong right", 1),
        ("x.yaml unreadable", 1),
        ("x.yaml absent wrong", 2),
        ("x.yaml", 2),
        ("right right", 2),
        ("absent right", 2),
        ("x.yaml . right", 2),
        ("x.yaml . -o .", 2),
        ("x.yaml . --column TD", 2),
        ("x.yaml right -o out", 2),
    ],
)
def test_exit_codes(arguments, status):
    outcome = run("check", *arguments.split())
    assert outcome.exit_code == status
    assert isinstance(outcome.exception, SystemExit | None)
    assert bool(outcome.stderr) == (status == 2)


def test_json_is_one_result_a_line():
    lines = run("check", "x.yaml", "wrong", "-", "unreadable", "--json", stdin="a*").stdout.splitlines()
    assert [json.loads(line)["verdict"] for line in lines] == ["incorrect", "correct", "invalid"]


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_solve_can_be_piped_to_check(path):
    assert run("check", path, "-", stdin=run("solve", path).stdout).exit_code == 0


@pytest.mark.parametrize("coloured", [False, True])
def test_colour_is_for_terminals(coloured):
    environment = {k: v for k, v in os.environ.items() if "COLOR" not in k} | {"TERM": "xterm"}
    environment |= {"FORCE_COLOR": "1"} if coloured else {}
    command = [sys.executable, "-m", "grader.cli", "check", "x.yaml", "wrong"]
    output = subprocess.run(command, env=environment, capture_output=True, check=False).stdout
    assert b"empty word" in output
    assert (b"\x1b[" in output) == coloured


def test_grading_loads_no_service_library():
    script = "import grader, sys; grader.grade(grader.load_exercise('x.yaml'), 'a'); print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert "grader.kinds.regex" in loaded
    assert not loaded & {
        "alembic",
        "celery",
        "fastapi",
        "kombu",
        "psycopg",
        "redis",
        "sqlalchemy",
        "starlette",
    }


def test_a_single_answer_loads_nothing_of_batches():
    command = [sys.executable, "-X", "importtime", "-m", "grader.cli", "check", "x.yaml", "right", "--json"]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert "grader.cli.check" in loaded
    assert [name for name in ("grader.batch", "jinja2", "rich.progress") if name in loaded] == []


def test_a_progress_bar_is_for_terminals(tmp_path):
    assert run("check", "x.yaml", ".").stderr == ""
    assert Path(f"{tmp_path.name}-graded/grades.csv").exists()
    screen, terminal = pty.openpty()
    command = [sys.executable, "-m", "grader.cli", "check", "x.yaml", "."]
    environment = os.environ | {"TERM": "xterm"}
    with subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL, stderr=terminal):
        os.close(terminal)
        shown = b""
        with suppress(OSError):  # how Linux says that the terminal was closed
            while more := os.read(screen, 4096):
                shown += more
    os.close(screen)
    assert b"Grading" in shown
    assert b"100%" in shown

import re
import shlex
from pathlib import Path

import pytest
from typer.testing import CliRunner

import grader
from grader.cli import app

PAGE = Path(__file__).parents[3] / "docs" / "files.md"


def run(*arguments, **options):
    return CliRunner().invoke(app, ["convert", *map(str, arguments)], **options)


@pytest.mark.parametrize(
    ("name", "sign"),
    [
        ("a.txt", "state"),
        ("a.JFF", "<type>"),
        ("a.gv", "digraph"),
        ("a.tex", "\\node"),
        ("a.json", '"states"'),
    ],
)
def test_the_extension_tells_the_format(judge, samples, tmp_path, name, sign):
    assert run("-", "-o", tmp_path / name, input=samples["seven.jff"]).exit_code == 0
    assert sign in (tmp_path / name).read_text()
    assert judge((tmp_path / name).read_bytes()).verdict == "correct"


def test_an_alphabet_adds_columns(samples):
    assert run("-", "--alphabet", "cab", input=samples["graph.dot"]).stdout.split()[:4] == ["state", *"cab"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["-", "-o", "a.png"], "--to"),
        (["lost.jff"], "lost.jff"),
        (["-", "--alphabet", "a"], "Line 8"),
        (["-", "-o", "no/a.dot"], "Cannot write"),
    ],
)
def test_failures(samples, tmp_path, monkeypatch, arguments, words):
    monkeypatch.chdir(tmp_path)
    result = run(*arguments, input=samples["graph.dot"])
    assert (result.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert words in result.stderr


def test_the_manual_s_examples(judge, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = dict(re.findall(r"```(\w+)\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL))
    assert [judge(blocks[name]).verdict for name in ("dot", "latex", "json")] == ["correct"] * 3
    Path("ends-with-ab.dot").write_text(blocks["dot"])
    for line in blocks["sh"].splitlines():
        assert run(*shlex.split(line)[2:]).exit_code == 0
    Path("x.yaml").write_text(blocks["yaml"])
    assert grader.grade(grader.load_exercise("x.yaml"), blocks["json"]).verdict == "correct"

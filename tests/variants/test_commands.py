import re
from pathlib import Path

import pytest
from typer.testing import CliRunner

import grader
from grader.cli import app
from grader.variants.recipes import RECIPES

ROOT = Path(__file__).parents[2]


def run(line, stdin=None):
    return CliRunner().invoke(app, line.split(), input=stdin)


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("x.yaml").write_text("kind: determinize\ntitle: <b>Subsets\nalphabet: [0, 1]\ngenerate:\n")
    Path("fixed.yaml").write_text("kind: regex\nregex: a*\n")


def test_an_exam_is_written_then_graded_by_number():
    assert run("generate x.yaml --count 12 --seed june -o exam").exit_code == 0
    paths = sorted(Path("exam").glob("*.yaml"))
    assert len({path.read_text() for path in paths}) == 12
    solution = grader.solve(grader.load_exercise(paths[6]))
    assert run("solve x.yaml --variant 7 --seed june").stdout == solution
    assert (
        run("solve x.yaml --variant 7 --seed june --steps").stdout
        == Path("exam/variant-007-solution.txt").read_text()
    )
    assert run("check x.yaml - --variant 7 --seed june", solution).exit_code == 0
    assert run("check x.yaml - --variant 7 --seed july", solution).exit_code == 1
    statements, solutions = (Path(f"exam/{name}.html").read_text() for name in ("statements", "solutions"))
    assert (statements.count("<svg"), "<b>" in statements) == (12, False)
    assert solution.splitlines()[-1] in solutions
    assert solution.splitlines()[-1] not in statements


def test_an_earlier_exam_is_never_overwritten():
    for _ in range(2):
        assert run("generate x.yaml --count 2 -o exam").exit_code == 0
    before = Path("exam/variant-001.yaml").read_text()
    assert run("generate x.yaml --count 2 --seed other -o exam").exit_code == 2
    assert Path("exam/variant-001.yaml").read_text() == before


def test_the_sample_is_used_with_a_warning():
    solved = run("solve x.yaml")
    assert "--variant N" in solved.stderr
    assert run("check x.yaml -", solved.stdout).exit_code == 0


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("generate fixed.yaml --count 2 -o exam", "no `generate` block"),
        ("solve fixed.yaml --variant 2", "no `generate` block"),
        ("solve x.yaml --seed june", "goes with `--variant`"),
        ("check x.yaml .", "a class cannot be graded"),
        ("generate x.yaml --count 2 -o fixed.yaml", "fixed.yaml"),
    ],
)
def test_bad_usage(line, words):
    result = run(line)
    assert (result.exit_code, words in result.stderr) == (2, True)


@pytest.mark.parametrize(
    "path", sorted((ROOT / "examples" / "variants").iterdir()), ids=lambda path: path.stem
)
def test_examples(path):
    Path("example.yaml").write_bytes(path.read_bytes())
    assert run("generate example.yaml --count 2 -o exam").exit_code == 0
    assert grader.load_exercise("exam/variant-002.yaml").title == grader.load_exercise(path).title


def test_the_docs_name_every_bound_and_trap():
    named = set(re.findall(r"`(\w+)`", (ROOT / "docs" / "variants.md").read_text(encoding="utf-8")))
    assert {
        name for kind, recipe in RECIPES.items() for name in (kind, *recipe.bounds, *recipe.traps)
    } <= named

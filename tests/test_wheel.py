"""What pip installs must work with no checkout beside it."""

import os
import subprocess
import sys
from pathlib import Path
from zipfile import ZipFile

from hatchling.builders.wheel import WheelBuilder

ROOT = Path(__file__).parents[1]
PACKAGES = ("grader", "api", "worker", "migrations")
USE = """
import sys
import grader
from api.examples import example_files

assert grader.__file__.startswith(sys.argv[1]), grader.__file__
exercise = grader.load_exercise(next(path for path in example_files() if path.stem == "ends-with-abb"))
print(grader.grade(exercise, "state a b\\n->0 0 0", "fr").findings[0].word)
"""


def test_the_wheel_holds_every_file_and_grades_an_example(tmp_path):
    [wheel] = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    installed = tmp_path / "installed"
    with ZipFile(wheel) as archive:
        archive.extractall(installed)
    ours = [path for name in PACKAGES for path in (ROOT / name).rglob("*") if "__pycache__" not in path.parts]
    files = [path.relative_to(ROOT) for path in ours if path.is_file() and not path.name.startswith(".")]
    assert [name for name in files if not (installed / name).exists()] == []
    environment = os.environ | {"PYTHONPATH": str(installed)}
    run = subprocess.run(
        [sys.executable, "-c", USE, installed], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert (run.stdout, run.stderr) == ("['a', 'b', 'b']\n", "")

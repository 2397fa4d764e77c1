"""Downloads as the platforms name them, and what the command makes of them. All people are fictional."""

import csv
import io
import json
import zipfile
from pathlib import Path

from typer.testing import CliRunner

from grader.cli import app

RIGHT, WRONG, UNREADABLE = "a*a*", "b", "(a"
PICTURE = b"\x89PNG\r\n\x1a\n"


def moodle(name, number, file="x.txt", plugin="file"):
    return f"{name}_{number}_assignsubmission_{plugin}/{file}"


def online(body):
    return f'<!DOCTYPE html><html><head><meta charset="UTF-8"></head><body>{body}</body></html>'


def zipped(files, method=zipfile.ZIP_DEFLATED):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def lay_out(files, root="class"):
    for name, content in files.items():
        path = Path(root, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())


def run(*arguments):
    outcome = CliRunner().invoke(app, ["check", *map(str, arguments)])
    assert isinstance(outcome.exception, SystemExit | None), outcome.exception
    return outcome


def check(files, *options, exercise="x.yaml"):
    Path("all.zip").write_bytes(files if isinstance(files, bytes) else zipped(files))
    return run(exercise, "all.zip", "-o", "out", *options)


def results(files, *options, exercise="x.yaml"):
    return list(map(json.loads, check(files, "--json", *options, exercise=exercise).stdout.splitlines()))


def verdicts(files, *options):
    return {result["student"]: result["verdict"] for result in results(files, *options)}


def table(name):
    with Path("out", name).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def to_review():
    return Path("out/to-review.txt").read_text(encoding="utf-8")


def handed_out():
    with zipfile.ZipFile("out/feedback.zip") as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}

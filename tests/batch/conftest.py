from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def workplace(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exercise = "kind: regex\ntitle: Stars\npoints: 4\nalphabet: [a, b]\nreference: {regex: a*}\n"
    Path("x.yaml").write_text(exercise)

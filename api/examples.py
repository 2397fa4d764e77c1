"""The example exercises."""

from pathlib import Path

import grader


def example_files() -> list[Path]:
    """They are inside the package in a wheel, and beside it in a checkout."""
    package = Path(grader.__file__).parent
    folder = package / "examples" if (package / "examples").is_dir() else package.parent / "examples"
    return sorted(folder.glob("*.yaml"))

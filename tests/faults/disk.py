"""A data folder whose disk can be filled."""

import errno
import resource
import subprocess
from contextlib import contextmanager

import pytest


@contextmanager
def small_disk(folder):
    """Gives `full(process)`. The disk is a tmpfs where one may be mounted, else a limit on the process."""
    folder.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=32m", "grader-test", folder]
    if subprocess.run(mount, capture_output=True).returncode:
        print("\nno tmpfs here: limiting the size of files instead")
        yield _file_size_limit
        return
    try:
        yield lambda _process: _ballast(folder / "ballast")
    finally:
        subprocess.run(["umount", "--lazy", folder], check=True)


@contextmanager
def _ballast(path):
    with pytest.raises(OSError, check=lambda error: error.errno == errno.ENOSPC):
        path.write_bytes(bytes(32 << 20))
    yield
    path.unlink()


@contextmanager
def _file_size_limit(process):
    before = process.rlimit(resource.RLIMIT_FSIZE)
    process.rlimit(resource.RLIMIT_FSIZE, (1, before[1]))
    yield
    process.rlimit(resource.RLIMIT_FSIZE, before)

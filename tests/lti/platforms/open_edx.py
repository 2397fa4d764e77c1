"""Open edX's own platform code. It is AGPL, so it has its own environment and process."""

import fcntl
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from platformdirs import user_cache_path

from .browser import Platform, fetch, send
from .protocol import INSTRUCTOR, LEARNER, Registration

REQUIREMENT = "lti-consumer-xblock==11.4.4"


def environment():
    """The Python of that environment, which the first call installs in the user's cache."""
    cache = user_cache_path("automata-grader-tests", ensure_exists=True)
    home = cache / f"{REQUIREMENT.replace('==', '-')}-{sys.implementation.cache_tag}"
    python = home / "bin" / "python"
    with (cache / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (python.exists() and (home / "installed").exists()):
            subprocess.run([sys.executable, "-m", "venv", "--clear", home], check=True)
            subprocess.run(
                [python, "-m", "pip", "install", "--quiet", REQUIREMENT, "pyjwt[crypto]"], check=True
            )
            (home / "installed").touch()
    return python


class OpenEdx(Platform):
    """One graded component. `scores` holds the last score of each user, as Open edX keeps no others."""

    def __init__(self, tool_url):
        command = [environment(), "-I", Path(__file__).with_name("open_edx_site.py"), tool_url]
        self._folder = tempfile.TemporaryDirectory()
        self._process = subprocess.Popen(
            command, cwd=self._folder.name, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )
        line = self._process.stdout.readline()
        if not line:
            self.close()
            raise RuntimeError("Open edX did not start; see the captured stderr")
        self.registration = Registration(**json.loads(line))
        self.url = self.registration.issuer

    def close(self):
        self._process.terminate()
        self._process.communicate()
        self._folder.cleanup()

    def authorize(self, client, user="7", roles=(LEARNER,), deep_link=False):
        role = "instructor" if INSTRUCTOR in roles else "student"
        start = self._ask("start", user=user, role=role, deep_link="1" if deep_link else "")
        return self._signed_form(send(client, "GET", start["url"]))

    @property
    def content_items(self):
        return self._ask("state")["content_items"]

    @property
    def scores(self):
        return self._ask("state")["scores"]

    @property
    def grades(self):
        """What reached the gradebook, as a fraction for each (1, user)."""
        return {(1, user): grade for user, grade in self._ask("state")["grades"].items()}

    def _ask(self, name, **params):
        return fetch("GET", f"{self.url}/test/{name}", params=params).raise_for_status().json()

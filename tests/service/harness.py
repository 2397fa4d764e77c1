"""The real commands as processes, and a client for one course."""

import os
import re
import subprocess
import sys
import uuid
from contextlib import suppress
from pathlib import Path

import httpx
import psutil

from grader.settings import Settings
from grader.store import jobs
from tests.service.servers import PATIENCE, eventually
from worker.job import run_job

ROOT = Path(__file__).parents[2]
GRADER = str(Path(sys.executable).with_name("grader"))
ADMIN_KEY = "admin-key-of-the-tests"
WAIT = {"Prefer": f"wait={PATIENCE}"}

SUFFIX = {"kind": "dfa", "alphabet": ["a", "b"], "reference": {"regex": "(a|b)*abb"}}
RIGHT = "state a b\n->0 1 0\n1 1 2\n2 1 3\n*3 1 0"
WRONG = "state a b\n->0 1 0\n1 1 2\n2 1 3\n*3 1 3"
UNREADABLE = "state a b\n->0 1 0 7 7 7"


def grade_now(database, *ids):
    """In this process: these submissions, or else the next. Returns how many it could claim."""
    owner = uuid.uuid4().hex
    claims = jobs.claim(database, owner, ids) if ids else jobs.claim_next(database, owner)
    run_job(database, owner, claims)
    return len(claims)


def alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


class Command:
    def __init__(self, arguments, environment, folder):
        self.log = folder / f"{uuid.uuid4().hex}.log"
        with self.log.open("w") as output:
            self.process = psutil.Popen(arguments, env=environment, cwd=folder, stdout=output, stderr=output)

    def expect(self, pattern):
        def found():
            ended = self.process.poll() is not None
            match = re.search(pattern, self.log.read_text(), re.DOTALL)
            assert match or not ended, self.log.read_text()
            return match

        return eventually(found, f"{pattern} in {self.log}")

    def client(self, key=ADMIN_KEY):
        return connect(self.expect(r"Listening on (\S+) ")[1], key)

    def kill(self):
        if self.process.poll() is None:
            for process in [self.process, *self.process.children(recursive=True)]:
                with suppress(psutil.NoSuchProcess):
                    process.kill()
            self.process.wait()


class Site:
    """One installation: its settings, and the processes started with them."""

    def __init__(self, folder, **settings):
        self.folder = folder
        self.values = {"data_dir": folder / "data", "admin_key": ADMIN_KEY, "processes": 2} | settings
        self.commands = []

    @property
    def settings(self):
        return Settings(**{"database_url": None, "broker_url": None} | self.values)

    def environment(self):
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("GRADER_")}
        ours = {f"GRADER_{name.upper()}": str(value) for name, value in self.values.items() if value}
        path = f"{Path(GRADER).parent}{os.pathsep}{os.environ['PATH']}"
        return inherited | ours | {"PYTHONPATH": str(Path(__file__).with_name("sabotage")), "PATH": path}

    def start(self, *arguments, **variables):
        self.commands.append(Command(arguments, self.environment() | variables, self.folder))
        return self.commands[-1]

    def serve(self, *options):
        return self.start(GRADER, "serve", "--port", "0", *options)

    def worker(self):
        return self.start(GRADER, "worker")

    def run(self, *arguments, **variables):
        environment = self.environment() | variables
        return subprocess.run(
            arguments, env=environment, cwd=self.folder, capture_output=True, text=True, timeout=2 * PATIENCE
        )

    def close(self):
        for command in self.commands:
            command.kill()
            print(command.log.read_text())


def connect(url, key):
    headers = {"Authorization": f"Bearer {key}"} if key else {}
    # No certificates to load, and no kept connection for the server to close just as it is reused.
    limits = httpx.Limits(keepalive_expiry=1)
    return httpx.Client(
        base_url=url, headers=headers, timeout=2 * PATIENCE, trust_env=False, verify=False, limits=limits
    )


class Course:
    """A new course, with the exercise `x` once `put` is called."""

    def __init__(self, admin):
        self.admin = admin
        self.id = uuid.uuid4().hex
        self.path = f"/v1/courses/{self.id}"
        self.x = f"{self.path}/exercises/x"
        assert admin.put(self.path, json={"title": "Compilers"}).status_code == 201

    def member(self, role, student=None):
        made = self.admin.post(f"{self.path}/keys", json={"role": role, "student": student})
        return connect(self.admin.base_url, made.raise_for_status().json()["key"])

    def put(self, **fields):
        return self.admin.put(self.x, json=SUFFIX | fields).raise_for_status().json()

    def send(self, answer, student="ada", client=None, headers=None):
        body = {"student": student, "answer": answer}
        return (client or self.admin).post(f"{self.x}/submissions", json=body, headers=headers)

    def graded(self, answer, student="ada", client=None):
        response = self.send(answer, student, client, WAIT)
        assert response.status_code == 201, response.text
        return response.json()

    def settled(self, submission):
        return self.admin.get(f"/v1/submissions/{submission['id']}", headers=WAIT).raise_for_status().json()

    def results(self, submission):
        return self.admin.get(f"/v1/submissions/{submission['id']}/results").json()["items"]

    def regraded(self):
        """Regrades, and waits for the end."""
        path = self.admin.post(f"{self.x}/regrade").raise_for_status().headers["Location"]
        eventually(lambda: self.admin.get(path).json()["status"] == "finished", "the regrade to finish")
        return self.admin.get(path).json()

    def grade(self, student="ada"):
        rows = self.admin.get(f"{self.path}/gradebook").json()["items"]
        return next(row["grades"]["x"] for row in rows if row["student"] == student)


class Gate:
    """Holds the grading of `answer()` until it is opened; see sabotage/sitecustomize.py."""

    def __init__(self, folder):
        self.folder = folder

    def answer(self, then=RIGHT):
        return f"!hold {self.folder}\n{then}"

    def holders(self):
        return [int(path.stem) for path in self.folder.glob("*.held")]

    def reached(self):
        return psutil.Process(eventually(self.holders, "grading to start")[0])

    def open(self):
        (self.folder / "open").touch()


def problem(response, status, code):
    assert (response.status_code, response.headers["content-type"]) == (status, "application/problem+json")
    body = response.json()
    assert (body["status"], body["code"]) == (status, code)
    return body

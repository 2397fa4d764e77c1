"""Starting, stopping, and dying."""

import json
import resource
import signal
import socket
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
import sqlalchemy as sa

from grader.store import tables
from tests.service.harness import GRADER, RIGHT, WAIT, Course, alive, problem
from tests.service.servers import PATIENCE, eventually

embedded = pytest.mark.parametrize("site", ["embedded"], indirect=True)
celery = pytest.mark.parametrize("site", ["celery"], indirect=True)


def open_course(server):
    course = Course(server.client())
    course.put()
    return course


def test_servers_that_start_together_migrate_once_and_make_one_admin_key(site):
    site.values |= {"admin_key": None, "processes": 1}
    servers = [site.serve() for _ in range(3)]
    logs = [server.expect(r"(?:this once: (\S+).*)?Listening") for server in servers]
    [key] = [match[1] for match in logs if match[1]]
    assert [server.client(key).get("/v1/courses").status_code for server in servers] == [200] * 3
    assert not any(key.encode() in path.read_bytes() for path in site.folder.glob("data/*"))


def test_killing_the_grading_parent_loses_nothing_and_leaves_no_orphan(site, database, gate):
    server = site.serve()
    parent = site.worker() if site.settings.broker_url else server
    course = open_course(server)
    sent = [course.send(gate.answer(), f"student-{number}").json() for number in range(5)]
    gate.reached()
    children = parent.process.children(recursive=True)
    parent.process.kill()
    eventually(lambda: not any(map(alive, children)), "the children to end")
    gate.open()
    # Stands in for sitting out the leases.
    with database.write() as connection:
        connection.execute(tables.submissions.update().values(lease_until=tables.now(), offered_at=None))
    if parent is server:
        course.admin = site.serve().client()
    else:
        site.worker()
    assert [course.settled(each)["result"]["verdict"] for each in sent] == ["correct"] * 5
    assert [len(course.results(each)) for each in sent] == [1] * 5


def test_a_clean_stop_answers_waiters_and_finishes_running_jobs(site, database, gate):
    commands = [site.serve(), *([site.worker()] if site.settings.broker_url else [])]
    course = open_course(commands[0])
    with ThreadPoolExecutor(1) as threads:
        waiting = threads.submit(course.send, gate.answer(), headers=WAIT)
        gate.reached()
        children = [child for command in commands for child in command.process.children(recursive=True)]
        for command in commands:
            command.process.terminate()
        assert waiting.result().status_code == 202
    gate.open()
    assert {command.process.wait(PATIENCE) for command in commands} == {0}
    eventually(lambda: not any(map(alive, children)), "the children to end")
    with database.read() as connection:
        assert connection.execute(sa.select(*tables.submissions.c["status", "tries"])).one() == ("graded", 1)
    assert not any("Traceback" in command.log.read_text() for command in commands)


@celery
def test_submissions_are_taken_while_redis_is_frozen_or_gone_and_graded_after(site):
    server, _ = site.serve(), site.worker()
    course = open_course(server)
    course.graded(RIGHT)
    assert course.admin.get("/readyz").json() == {"status": "ok"}
    site.redis.process.send_signal(signal.SIGSTOP)
    sent = [course.send(RIGHT) for _ in range(3)]
    assert course.admin.get("/readyz").json() == {"status": "degraded"}
    site.redis.kill()
    sent += [course.send(RIGHT) for _ in range(3)]
    site.redis.start()
    assert [each.status_code for each in sent] == [202] * 6
    assert [course.settled(each.json())["status"] for each in sent] == ["graded"] * 6


@celery
def test_a_database_outage_is_503_and_costs_no_result(site, postgres, gate):
    site.values["broker_url"] = None
    course = open_course(site.serve())
    held = course.send(gate.answer()).json()
    gate.reached()
    name = sa.make_url(site.settings.database_url).database
    postgres.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
    postgres.execute(f"SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '{name}'")
    gate.open()
    problem(course.send(RIGHT), 503, "unavailable")
    problem(course.admin.get("/readyz"), 503, "unavailable")
    assert course.admin.get("/healthz").status_code == 200
    postgres.execute(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")
    assert course.settled(held)["result"]["verdict"] == "correct"


@embedded
@pytest.mark.skipif(not hasattr(psutil.Process, "rlimit"), reason="needs Linux's prlimit")
def test_a_full_disk_is_503_until_there_is_room(site):
    server = site.serve()
    course = open_course(server)
    server.process.rlimit(resource.RLIMIT_FSIZE, (500_000, resource.RLIM_INFINITY))
    problem(course.send("a" * 900_000), 503, "unavailable")
    server.process.rlimit(resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
    kept = course.graded(RIGHT)
    assert course.admin.get(f"{course.x}/submissions").json()["items"] == [kept]


@embedded
def test_each_key_has_its_own_rate(site):
    site.values["student_rate"] = 2
    course = open_course(site.serve())
    ada, bob, lms = course.member("student", "ada"), course.member("student", "bob"), course.member("lms")
    responses = [ada.get(course.x) for _ in range(3)]
    assert [each.status_code for each in responses] == [200, 200, 429]
    problem(responses[-1], 429, "rate_limited")
    assert 1 <= int(responses[-1].headers["Retry-After"]) <= 30
    assert {client.get(course.x).status_code for client in [bob, *[lms] * 20]} == {200}


@embedded
def test_the_demos_request_works_from_a_folder_with_its_own_api_and_worker(site):
    for name in ("api", "worker", "migrations"):
        (site.folder / name).mkdir()
        (site.folder / name / "__init__.py").write_text("raise SystemExit('the wrong package')")
    # Like `python -m`, this puts the working folder first on the path.
    server = site.start(
        sys.executable, "-c", "from grader.cli import main; main()", "serve", "--demo", "--port", "0"
    )
    pasted = site.run("sh", "-c", server.expect(r"curl .*}'")[0], no_proxy="127.0.0.1")
    findings = json.loads(pasted.stdout)["result"]["findings"]
    assert {each["code"]: each.get("word") for each in findings}["missing_word"] == [*"ababb"]


@embedded
@pytest.mark.parametrize(
    ("command", "variables", "cause"),
    [
        ("worker", {}, "GRADER_BROKER_URL is not set"),
        (
            "migrate",
            {"GRADER_DATABASE_URL": "mysql://u:hunter2@127.0.0.1/x"},
            "GRADER_DATABASE_URL: must start",
        ),
        (
            "migrate",
            {"GRADER_DATABASE_URL": "postgresql://u:hunter2@127.0.0.1:{port}/x"},
            "cannot use the database",
        ),
        ("serve --port {port}", {}, "cannot listen on 127.0.0.1"),
    ],
)
def test_a_bad_start_names_its_cause_and_no_password(site, command, variables, cause):
    # Bound but not listening: taken for a server, refused for a client.
    with socket.socket() as taken:
        taken.bind(("127.0.0.1", 0))
        port = taken.getsockname()[1]
        variables = {name: value.format(port=port) for name, value in variables.items()}
        run = site.run(GRADER, *command.format(port=port).split(), **variables)
    assert run.returncode == 2
    assert cause in run.stderr
    assert "hunter2" not in run.stderr

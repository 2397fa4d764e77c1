import shutil
from datetime import timedelta

import pytest
import sqlalchemy as sa
from prometheus_client.parser import text_string_to_metric_families

from grader.store import vitals
from grader.store.database import UNAVAILABLE
from grader.store.integration_tables import deliveries
from grader.store.tables import now, submissions
from tests.service.harness import RIGHT, problem
from tests.service.test_lifecycle import celery, embedded, open_course

HOUR = timedelta(hours=1)


def metrics(admin):
    families = text_string_to_metric_families(admin.get("/metrics").raise_for_status().text)
    return {(each.name, *each.labels.values()): each.value for family in families for each in family.samples}


def test_grading_time_comes_from_whichever_process_graded(admin, course):
    course.graded(RIGHT)
    found = metrics(admin)
    assert 0 < found["grader_grading_seconds", "0.5"] <= found["grader_grading_seconds", "1.0"]
    assert found["grader_grading_seconds", "1.0"] <= found["grader_turnaround_seconds", "1.0"]


@celery
def test_a_stalled_queue_old_deliveries_and_a_read_only_database_show(site, database, postgres):
    course = open_course(site.serve())
    admin = course.admin
    course.send(RIGHT)
    assert admin.get("/readyz").json() == {"status": "ok"}
    waiting = dict.fromkeys(("id", "endpoint", "student", "subject"), "x") | {
        "course": course.id,
        "exercise_id": 1,
    }
    waiting |= {"sort": "webhook", "state": "pending", "revision": 0, "tries": 5}
    with database.write() as connection:
        connection.execute(submissions.update().values(submitted_at=now() - HOUR))
        connection.execute(
            deliveries.insert().values(**waiting, raised_at=now() - 2 * HOUR, due_at=now() + HOUR)
        )
    assert admin.get("/readyz").json() == {"status": "degraded"}
    found = metrics(admin)
    assert [found[(f"grader_{name}_age_seconds",)] // 3600 for name in ("queue", "delivery")] == [1, 2]
    assert [found["grader_deliveries", sort, "pending"] for sort in ("webhook", "score")] == [1, 0]

    name = sa.make_url(site.settings.database_url).database
    postgres.execute(f"ALTER DATABASE {name} SET default_transaction_read_only = on")
    postgres.execute(f"SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '{name}'")
    problem(course.send(RIGHT), 503, "unavailable")
    problem(admin.get("/readyz"), 503, "unavailable")
    postgres.execute(f"ALTER DATABASE {name} RESET default_transaction_read_only")
    admin.get("/readyz")  # drops any connection that was opened meanwhile
    assert course.send(RIGHT).status_code == 202


@embedded
def test_a_nearly_full_disk_is_not_ready(database, monkeypatch):
    vitals.require_room(database)
    monkeypatch.setattr(
        vitals, "_LEAST_FREE_BYTES", shutil.disk_usage(database.engine.url.database).total + 1
    )
    with pytest.raises(UNAVAILABLE, match="nearly full"):
        vitals.require_room(database)

"""The baseline: a bare FastAPI route that inserts a row, and a Celery task that updates it twice.

It runs on the same libraries as the service, and grades nothing.
"""

import os

import sqlalchemy as sa
from celery import Celery
from fastapi import FastAPI
from pydantic import BaseModel

url = sa.make_url(os.environ["GRADER_DATABASE_URL"]).set(drivername="postgresql+psycopg")
# The service's pool. The default one keeps opening and closing connections, which would flatter us.
engine = sa.create_engine(url, pool_size=10, max_overflow=0)
queue = Celery(broker=os.environ["GRADER_BROKER_URL"])
queue.conf.update(task_acks_late=True, task_ignore_result=True)
app = FastAPI()

_INSERT = sa.text("INSERT INTO submissions (student, answer) VALUES (:student, :answer) RETURNING seq")
_UPDATE = sa.text("UPDATE submissions SET status = :status WHERE seq = :seq")


class Entry(BaseModel):
    student: str
    answer: str


@queue.task(name="grade")
def grade(seq: int) -> None:
    for status in ("running", "graded"):
        with engine.begin() as connection:
            connection.execute(_UPDATE, {"status": status, "seq": seq})


@app.post("/{path:path}", status_code=202)
def submit(entry: Entry) -> dict[str, int]:
    with engine.begin() as connection:
        seq = connection.execute(_INSERT, entry.model_dump()).scalar_one()
    grade.delay(seq)
    return {"id": seq}

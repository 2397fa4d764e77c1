"""`python -m worker.health`: fails unless the database and the broker answer from this machine."""

from grader.settings import read_settings
from grader.store.database import Database
from worker.broker import NEW_QUEUE, Broker

if __name__ == "__main__":
    settings = read_settings()
    Database(settings).ping()
    if settings.broker_url:
        Broker(settings.broker_url).length(NEW_QUEUE)

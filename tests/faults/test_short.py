"""The drills that sit out no lease, run together on one rush."""

import signal

from tests.faults.rush import NO_REPLY
from tests.service.servers import eventually
from worker.broker import NEW_QUEUE, Broker


def test_a_rush_outlives_postgresql_redis_and_the_api(scaled, rush_on, gate):
    rush = rush_on(scaled)
    rush.see(times=20)
    Broker(scaled.redis.url).publish(NEW_QUEUE, list(rush.acknowledged))
    # With both grading processes held, no claim can be committed just as its reply is lost.
    for _ in range(2):
        rush.hand_in(gate.answer())
    eventually(lambda: len(gate.holders()) == 2, "both to be held")
    scaled.postgres.stop(signal.SIGQUIT)
    try:
        rush.see(503, 4)
    finally:
        scaled.postgres.start()
    rush.see(times=20)
    gate.open()
    scaled.redis.client.delete(NEW_QUEUE)
    rush.server.kill()
    rush.see(NO_REPLY, 4)
    rush.serve()
    rush.audit(503, NO_REPLY)

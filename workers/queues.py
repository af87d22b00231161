"""The RQ queues. A job carries only ids, and a fleet waits at most once for a repair and once for an improvement."""

from typing import Any, Literal
from uuid import uuid4

from redis import Redis
from rq import Queue
from rq.serializers import JSONSerializer

from workers.store import names

Work = Literal["repair", "improve"]

_FAILED_JOB_KEPT_SECONDS = 3600

# RQ's own `unique` also refuses a job while an older one runs, which would lose wake-ups.
_FLAG_UNLESS_WAITING = """
local waiting = redis.call('GET', KEYS[1])
if waiting and redis.call('LPOS', KEYS[2], waiting) then return 0 end
redis.call('SET', KEYS[1], ARGV[1])
return 1
"""


def quote_queue(redis: Redis) -> Queue:
    return Queue("hostler-quote", connection=redis, serializer=JSONSerializer)


def request_quote(redis: Redis, fleet_id: str, quote_id: str) -> None:
    quote_queue(redis).enqueue(
        "workers.tasks.quote", fleet_id, quote_id, result_ttl=0, failure_ttl=_FAILED_JOB_KEPT_SECONDS
    )


class FleetQueue:
    def __init__(self, redis: Redis, work: Work) -> None:
        self.work = work
        self.rq = Queue(f"hostler-{work}", connection=redis, serializer=JSONSerializer)
        self._redis = redis
        self._flag: names.Part = "queued-repair" if work == "repair" else "queued-improve"
        self._flag_unless_waiting = redis.register_script(_FLAG_UNLESS_WAITING)
        # Channels are shared by all of a server's databases.
        database = redis.connection_pool.connection_kwargs.get("db", 0)
        self.presence_channel = f"hostler:workers:{database}:{work}"

    def request(self, fleet_id: str) -> str | None:
        """Queues the fleet unless it is flagged as queued. Gives the new job's id."""
        job_id = uuid4().hex
        flagged = self._redis.set(names.of_fleet(fleet_id, self._flag), job_id, nx=True)
        return self._enqueue(fleet_id, job_id) if flagged else None

    def ensure(self, fleet_id: str) -> str | None:
        """Like `request`, but looks in the queue itself, as a killed process may have left a flag with no job."""
        job_id = uuid4().hex
        flagged = self._flag_unless_waiting([names.of_fleet(fleet_id, self._flag), self.rq.key], [job_id])
        return self._enqueue(fleet_id, job_id) if flagged else None

    def clear_flag(self, fleet_id: str) -> None:
        """A job calls this before it reads anything, so that whatever comes later queues another."""
        self._redis.delete(names.of_fleet(fleet_id, self._flag))

    def worker_count(self) -> int:
        """By live connections: RQ's own list keeps a killed worker for minutes."""
        counts: Any = self._redis.pubsub_numsub(self.presence_channel)
        return int(counts[0][1])

    def _enqueue(self, fleet_id: str, job_id: str) -> str:
        self.rq.enqueue(
            f"workers.tasks.{self.work}", fleet_id, job_id=job_id, result_ttl=0, failure_ttl=_FAILED_JOB_KEPT_SECONDS
        )
        return job_id

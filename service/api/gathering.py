"""Requests that come together share one trip to the store."""

import asyncio
import contextvars
from collections.abc import Awaitable, Callable, Sequence
from typing import Generic, TypeVar

Question = TypeVar("Question")
Answer = TypeVar("Answer")

_MOST_AT_ONCE = 256
_TURNS = 3


class Gathering(Generic[Question, Answer]):
    """Nothing waits for company: a batch is whatever came while the last one was being answered."""

    def __init__(self, answer_each: Callable[[list[Question]], Awaitable[Sequence[Answer | Exception]]]) -> None:
        self._answer_each = answer_each
        self._waiting: list[tuple[Question, asyncio.Future[Answer]]] = []
        self._task: asyncio.Task[None] | None = None

    async def ask(self, question: Question) -> Answer:
        answer: asyncio.Future[Answer] = asyncio.get_running_loop().create_future()
        self._waiting.append((question, answer))
        if self._task is None or self._task.done():
            # A context of its own, or its log lines would name the first request.
            self._task = asyncio.create_task(self._answer_all(), context=contextvars.Context())
        return await answer

    async def _answer_all(self) -> None:
        while self._waiting:
            # Requests that have already arrived get their turn to join.
            for _ in range(_TURNS):
                await asyncio.sleep(0)
            batch, self._waiting = self._waiting[:_MOST_AT_ONCE], self._waiting[_MOST_AT_ONCE:]
            try:
                results = await self._answer_each([question for question, _ in batch])
            except Exception as error:
                results = [error] * len(batch)
            for (_, answer), result in zip(batch, results, strict=True):
                if answer.cancelled():
                    continue
                if isinstance(result, Exception):
                    answer.set_exception(result)
                else:
                    answer.set_result(result)

"""Python's end of the line to the page, which takes messages and answers questions."""

import json
import re
from collections.abc import Awaitable
from typing import Any, Protocol, TypeAlias

Json: TypeAlias = dict[str, Any]


class Worker(Protocol):
    """What worker.js hands over. All text is JSON."""

    def send(self, message: str) -> None: ...

    def ask(self, question: str) -> Awaitable[str]: ...


class Port:
    def __init__(self, worker: Worker) -> None:
        self._worker = worker

    def send(self, kind: str, content: Json, metadata: Json | None = None) -> None:
        self._worker.send(_json({"type": kind, "content": content, "metadata": metadata or {}}))

    async def ask(self, question: Json) -> Json:
        return dict(json.loads(await self._worker.ask(_json(question))))


def _json(data: Json) -> str:
    # As on the desktop, where a lone surrogate has no UTF-8.
    return re.sub("[\ud800-\udfff]", "\ufffd", json.dumps(data, ensure_ascii=False))

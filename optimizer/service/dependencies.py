"""What a route may ask for: the store, a study by its name, the body, and a solver."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any
from urllib.parse import unquote
from weakref import WeakValueDictionary

from anyio import from_thread
from fastapi import Depends, Request

from ..db.store import Store
from ..stored import Stored
from .solvers import Answer

_REVISING: "WeakValueDictionary[int, threading.Semaphore]" = WeakValueDictionary()


def _store(request: Request) -> Store:
    store: Store = request.app.state.store
    return store


async def _body(request: Request) -> bytes:
    return await request.body()


OpenStore = Annotated[Store, Depends(_store)]
StudyFile = Annotated[bytes, Depends(_body)]


def _stored(name: str, store: OpenStore) -> Stored:
    return Stored(store, unquote(name))


Named = Annotated[Stored, Depends(_stored)]


def _revised(stored: Named) -> Stored:
    """Callers that poll a study from an earlier solver version wait for one of them to solve it again."""
    with _REVISING.setdefault(stored.entry.study_id, threading.Semaphore()):
        _ = stored.history.revision
    return stored


Answered = Annotated[Stored, Depends(_revised)]


@dataclass(frozen=True)
class _Solver:
    """Runs a function of `jobs`, and gives it up if the caller hangs up."""

    request: Request

    @property
    def db(self) -> str:
        return _store(self.request).database.url.render_as_string(hide_password=False)

    def __call__(self, seconds: float, job: Callable[..., Answer], *arguments: Any) -> Answer:
        is_abandoned = partial(from_thread.run, self.request.is_disconnected)
        answer: Answer = self.request.app.state.solvers.run(partial(job, *arguments), seconds, is_abandoned)
        return answer


Solver = Annotated[_Solver, Depends()]

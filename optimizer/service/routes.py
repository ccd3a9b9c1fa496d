"""The routes under /api. A study's name is percent-encoded, slashes too."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from typing import Annotated

from fastapi import APIRouter, Body, HTTPException, Query, Response
from fastapi.responses import StreamingResponse

from ..db.errors import BusyError
from ..db.store import Store
from ..db.trials import Trials
from ..exporting.formats import SUFFIXES, Format
from ..exporting.tables import frames_csv
from ..frames import json_rows, trial_frame, trial_frames
from ..models.errors import InputError
from ..search.runner import enrol
from ..stored import Stored
from ..studyfile.schema.document import json_schema
from ..studyfile.study import ready_studies
from . import jobs, limits
from .dependencies import Answered, Named, OpenStore, Solver, StudyFile
from .jobs import Json, Pick

api = APIRouter(prefix="/api")
_STUDY_BODY = {
    "requestBody": {
        "required": True,
        "description": "A study file; /api/schema describes its keys.",
        "content": {
            "application/toml": {"schema": {"type": "string"}},
            "application/json": {"schema": {"type": "object"}},
        },
    }
}
_ENQUEUEING = threading.Lock()


@api.get("/examples")
def examples() -> dict[str, str]:
    """The ready studies' text, by name."""
    return ready_studies()


@api.get("/schema")
def schema() -> Json:
    """The JSON Schema of a study file."""
    return json_schema()


@api.post("/check", openapi_extra=_STUDY_BODY)
def check(body: StudyFile) -> Json:
    """Reads a study without running it. A fault comes back as `error`, with its `key`."""
    try:
        study = limits.submitted(body)
        limits.budget_of(study)
    except InputError as error:
        return {"error": str(error), "key": error.key}
    return {
        "name": study.name,
        "theory": study.theory,
        "variables": [variable.name for variable in study.space.variables],
    }


@api.post("/analyze", openapi_extra=_STUDY_BODY)
def analyze_design(body: StudyFile, solve: Solver) -> Json:
    """Evaluates a study that has no ranges."""
    return solve(limits.DESIGN_SECONDS, jobs.analysis, body)


@api.post("/studies", status_code=201, openapi_extra=_STUDY_BODY)
def submit(body: StudyFile, store: OpenStore, solve: Solver) -> Json:
    """Queues a study. Sending a stored one again resumes it, to the trial count in the file."""
    study = limits.submitted(body)
    budget = limits.budget_of(study)
    solve(limits.DESIGN_SECONDS, jobs.check_search, body)
    with _room_in_queue(store, study.name):
        entry = enrol(store, study, budget, served=True)
        if entry.state not in ("queued", "running") or entry.budget != asdict(budget):
            store.change(entry, state="queued", served=True, budget=asdict(budget), reason="")
    return Stored(store, study.name).entry.summary()


@api.get("/studies")
def list_studies(store: OpenStore) -> list[Json]:
    return [entry.summary() for entry in store.entries()]


@api.post("/studies/{name}/pause")
def pause(stored: Named) -> Json:
    """No trial is stored after this returns."""
    stored.store.change(stored.entry, ("queued", "running"), state="paused")
    return Stored(stored.store, stored.entry.name).entry.summary()


@api.post("/studies/{name}/resume")
def resume(stored: Named) -> Json:
    return _requeued(stored, stored.entry.budget) if stored.entry.state != "running" else stored.entry.summary()


@api.post("/studies/{name}/extend")
def extend(stored: Named, trials: Annotated[int, Body(embed=True, ge=1, le=limits.TRIALS, strict=True)]) -> Json:
    """Runs on to a new total of trials."""
    if trials <= stored.entry.trials:
        raise HTTPException(409, f"trials: is the total, and the study has {stored.entry.trials} already; give more")
    return _requeued(stored, stored.entry.budget | {"trials": trials, "stall": None, "tolerance": None})


@api.get("/studies/{name}/trials")
def page_of_trials(
    stored: Answered, offset: Annotated[int, Query(ge=0)] = 0, limit: Annotated[int, Query(ge=1, le=limits.PAGE)] = 100
) -> Json:
    trials = Trials.joined(list(stored.history.generations(offset, offset + limit)))
    return {"total": stored.entry.trials, "offset": offset, "trials": json_rows(trial_frame(stored, trials))}


@api.get("/studies/{name}/trials.csv", response_class=StreamingResponse, responses={200: {"content": {"text/csv": {}}}})
def all_trials(stored: Answered) -> Response:
    return StreamingResponse(frames_csv(trial_frames(stored)), media_type="text/csv", headers=_saved_as("trials.csv"))


@api.get("/studies/{name}/report", response_class=Response, responses={200: {"content": {"text/html": {}}}})
def report(stored: Answered, solve: Solver) -> Response:
    page = solve(limits.REPORT_SECONDS, jobs.study_report, solve.db, stored.entry.name)
    return Response(page, media_type="text/html", headers=_saved_as("report.html"))


@api.get(
    "/studies/{name}/designs/{trial}/export",
    response_class=Response,
    responses={200: {"content": {"text/plain": {}}}},
)
def export(stored: Answered, trial: int, solve: Solver, format: Format = "study") -> Response:
    """One trial as a study file, a ply table or a shell deck."""
    text = solve(limits.DESIGN_SECONDS, jobs.download, solve.db, Pick(study=stored.entry.name, trial=trial), format)
    return Response(text, media_type="text/plain", headers=_saved_as(f"trial-{trial}{SUFFIXES[format]}"))


@api.get("/studies/{name}/designs/{trial}")
def design(stored: Answered, trial: int, solve: Solver) -> Json:
    """One trial in full, with its sensitivities."""
    return solve(limits.REPORT_SECONDS, jobs.in_full, solve.db, Pick(study=stored.entry.name, trial=trial))


@api.get("/studies/{name}")
def status(stored: Answered) -> Json:
    """Its `state` and `trials`, with the `best` design or the `front` so far."""
    return stored.entry.summary() | stored.outcome(sensitivities=False).to_dict()


@api.delete("/studies/{name}", status_code=204)
def delete(stored: Named) -> None:
    """Stops it first if it is running."""
    stored.store.change(stored.entry, ("queued", "running"), state="paused")
    deadline = time.monotonic() + limits.WAIT_SECONDS
    while True:
        try:
            return stored.store.delete(stored.entry)
        except BusyError:
            if time.monotonic() > deadline:
                raise


def _requeued(stored: Stored, budget: Json) -> Json:
    with _room_in_queue(stored.store, stored.entry.name):
        stored.store.change(stored.entry, state="queued", served=True, budget=budget, reason="")
    return Stored(stored.store, stored.entry.name).entry.summary()


@contextmanager
def _room_in_queue(store: Store, name: str) -> Iterator[None]:
    with _ENQUEUEING:
        if sum(entry.state == "queued" and entry.name != name for entry in store.entries()) >= limits.QUEUE:
            raise HTTPException(429, f"the queue holds {limits.QUEUE} studies already; wait, or delete some")
        yield


def _saved_as(name: str) -> dict[str, str]:
    return {"Content-Disposition": f'attachment; filename="{name}"'}

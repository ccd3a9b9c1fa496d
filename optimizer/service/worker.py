"""The process that runs one queued study: python -m critload.service.worker STUDY_ID PARENT WORKERS SCHEDULER."""

import sys

from ..db.errors import BusyError, StoreError
from ..db.store import Store
from ..function_notices import note_sources
from ..models.errors import InputError
from ..search.evaluation.cluster import ClusterError
from ..search.evaluation.evaluator import Evaluator
from ..search.evaluation.pool import follow
from ..search.runner import search
from ..studyfile.study import reopened
from . import limits


def work(study_id: str, parent: str, workers: str, scheduler: str) -> None:
    follow(int(parent))
    with Store() as store:
        for entry in (entry for entry in store.entries() if entry.study_id == int(study_id)):
            try:
                study = reopened(limits.with_allowed_functions(store.document(entry) | {"name": entry.name}))
                limits.check_allowed(study)
                study.check_functions()
                note_sources(store, entry, study)
                search(store, entry, Evaluator(study, int(workers), scheduler), None)
            except BusyError:
                return
            except (StoreError, ClusterError, InputError, ArithmeticError) as error:
                store.change(entry, ("queued", "running"), state="failed", reason=str(error))


if __name__ == "__main__":
    try:
        work(*sys.argv[1:])
    except StoreError as error:
        sys.exit(f"critload: {error}")

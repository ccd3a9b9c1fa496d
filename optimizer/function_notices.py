"""What must be said of a stored study's own responses: the trials that they failed, and a function that changed."""

import logging

import numpy as np

from .db.store import Entry, Store
from .studyfile.study import Study

_KEPT_AS = "functions"
_log = logging.getLogger("critload")


def note_sources(store: Store, entry: Entry, study: Study) -> None:
    """Before a run: keeps a digest of each function's source, and says so if one differs from the last run's."""
    if not study.functions:
        return
    kept = store.attachment(entry, _KEPT_AS)
    for name, function in study.functions.items():
        digest = np.frombuffer(bytes.fromhex(function.digest), np.uint8)
        if entry.trials and not np.array_equal(kept.get(f"{name}.digest", digest), digest):
            kept[f"{name}.changed"] = np.array(entry.trials)
            _log.warning("Warning: %s", _changed(name, entry.trials))
        kept[f"{name}.digest"] = digest
    store.attach(entry, _KEPT_AS, kept)


def changes(store: Store, entry: Entry, study: Study) -> dict[str, str]:
    """By response, what to say of a function whose source has changed since some trials were stored."""
    kept = store.attachment(entry, _KEPT_AS) if study.functions else {}
    return {name: _changed(name, int(kept[key])) for name in study.functions if (key := f"{name}.changed") in kept}


def failures(store: Store, entry: Entry, study: Study) -> list[str]:
    errors = store.notes(entry, "error") if study.own_responses else {}
    own = {trial: error for trial, error in errors.items() if error.startswith("responses.")}
    if not own:
        return []
    count = f"{len(own):,} trial{'s' * (len(own) > 1)}"
    return [f"{count} failed in the study's own responses. The first was trial {min(own)}: {own[min(own)]}"]


def _changed(name: str, trials: int) -> str:
    return (
        f"responses.{name}: the function's source has changed since the first {trials:,} trials were stored, and they "
        "keep the values that it gave then. To search with the new one alone, give the study a new name."
    )

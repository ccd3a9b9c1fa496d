"""Lets a stored search go on whose input an earlier release accepted, and this one refuses."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from .db.errors import StoreError
from .models.errors import InputError, SuspectInputError, UnbuildableError
from .studyfile.study import Source, Study, load, read_document, reopened

if TYPE_CHECKING:
    from .db.store import Address


def study_to_run(source: Source, db: "Address") -> Study:
    """As `load`, but a refusal is only a warning if the database holds that very problem under its name."""
    try:
        return load(source)
    except (SuspectInputError, UnbuildableError) as refusal:
        with suppress(InputError, StoreError):
            if study := _as_stored(source, db):
                study.warnings = list(dict.fromkeys([*study.warnings, f"{refusal}."]))
                return study
        raise


def _as_stored(source: Source, db: "Address") -> Study | None:
    # The database's libraries are slow to import, and most runs need them only later.
    from .db.store import Store
    from .search.runner import stored_study
    from .studyfile.serialization.writer import differences

    assert not isinstance(source, Study)
    document = source if isinstance(source, dict) else read_document(source)
    study = reopened({"name": "study" if isinstance(source, dict) else Path(source).stem} | document)
    with Store(db) as store:
        entry = store.find(study.name)
        return study if entry and not differences(stored_study(store, entry), study) else None

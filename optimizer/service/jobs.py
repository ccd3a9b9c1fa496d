"""What requests have solved. These run in a solver's process, so they take and give plain data; `db` is a URL."""

from dataclasses import asdict, dataclass
from functools import lru_cache
from typing import Any, Literal

import numpy as np

from ..analysis import Analysis, analyze, describe
from ..comparison import Comparison
from ..db.store import Store
from ..exporting.formats import Format, exported
from ..models.errors import UnbuildableError
from ..reports.fragments import summary_html
from ..reports.page import design_page, study_page
from ..reports.verdict import verdict
from ..reports.views import View, design_view
from ..search.design_space.domain import Domain
from ..search.runner import check_searchable
from ..sensitivity import with_sensitivities
from ..stored import Stored
from ..studyfile.study import Study
from . import limits

Json = dict[str, Any]
Download = Format | Literal["report"]
# Enough that some can be built, even where most of the space cannot.
_DRAWN = 32


@dataclass(frozen=True)
class Pick:
    """One design: that of a study file's `text`, or a `trial` of a stored `study`."""

    text: str = ""
    study: str | None = None
    trial: int | None = None


def analysis(body: bytes) -> Json:
    return analyze(limits.submitted(body)).to_dict()


def check_search(body: bytes) -> None:
    study = limits.submitted(body)
    study.check_functions()
    check_searchable(study)


def study_report(db: str, name: str) -> str:
    with Store(db) as store:
        return study_page(Stored(store, name))


def in_full(db: str, pick: Pick) -> Json:
    return with_sensitivities(_design(db, pick)).to_dict()


def summary(db: str, pick: Pick) -> Json:
    design = _design(db, pick)
    return {"html": summary_html(design), "verdict": asdict(verdict(design))}


def calculation(db: str, pick: Pick) -> View:
    return design_view(_design(db, pick))


def download(db: str, pick: Pick, form: Download) -> str:
    design = _design(db, pick)
    return design_page(design) if form == "report" else exported(design, form)


def comparison(db: str, picks: list[Pick]) -> Json:
    found = Comparison.of([_design(db, pick) for pick in picks], db)
    differing = found.differing
    groups = {
        name: [{"key": key, "cells": found.cells(key), "differs": key in differing} for key in rows]
        for name, rows in (("results", found.results), ("inputs", found.inputs))
    }
    return groups | {"warnings": found.warnings}


def _design(db: str, pick: Pick) -> Analysis:
    if pick.study is None:
        return _drafted(pick.text)
    with Store(db) as store:
        return Stored(store, pick.study).design(pick.trial)


# A design on show is often compared or downloaded next.
@lru_cache(maxsize=limits.COMPARED)
def _drafted(text: str) -> Analysis:
    study = limits.submitted(text.encode(errors="replace"))
    return analyze(study) if limits.is_fixed(study) else _typical(study)


def _typical(study: Study) -> Analysis:
    """Each size in the middle of its range, with a lay-up that keeps the rules; failing that, any that can be built."""
    domain = Domain.of(study)
    drawn = domain.random(_DRAWN, np.random.default_rng(0))
    sizes = [column for column, variable in enumerate(study.space.variables) if not (variable.labels or variable.whole)]
    middle = drawn[0].copy()
    middle[sizes] = np.where(domain.genome.counts == 0, 0.5, domain.genome.counts // 2)[sizes]
    failures = []
    for x in domain.genome.decode(np.vstack([middle, drawn])):
        try:
            return describe(study, x[None])[0]
        except UnbuildableError as error:
            failures.append(error)
    raise failures[0]

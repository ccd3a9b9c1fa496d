"""What the user must be told along with a stored study's answer."""

from collections.abc import Mapping

import numpy as np

from ...models.batch import Array
from ...studyfile.study import Study
from ..evaluation.scores import constraints, shortfall
from .history import Revision
from .incumbents import Archive

# A smaller change does not show in the four digits that are printed.
_NOTICEABLE = 1e-4
_CORRECTED = "critload's mechanics have been corrected since this study was stored, so {what} solved again: {changes}."
_KEPT = " The table of trials keeps the earlier figures."


def nothing_feasible(archive: Archive) -> list[str]:
    if archive.feasible or not archive.count:
        return []
    found = constraints(archive.study, archive.current)
    missed = ["the lay-up rules" if name == "rules" else f"limits.{name}" for name in found if found[name][0] > 0]
    return [f"No design of this study meets its limits. This is the nearest one, and it misses {' and '.join(missed)}."]


def corrected_incumbents(study: Study, revision: Revision | None) -> list[str]:
    """Nothing, unless the correction changed an incumbent's figures or its standing."""
    if revision is None:
        return []
    before, after = revision.before, revision.after
    former, present = Archive(study, before), Archive(study, after)
    led, leads = (np.isin(before.numbers, archive.current.numbers) for archive in (former, present))
    changes = _changes(study, before.values[led | leads], after.values[led | leads])
    dropped = before.numbers[led & (shortfall(study, after) > 0) & former.feasible]
    if len(dropped):
        which = f"trial {dropped[0]} no longer meets" if len(dropped) == 1 else f"{len(dropped)} of them no longer meet"
        changes.append(f"{which} the limits")
    if changes and present.feasible and len(study.goals) == 1 and not (former.feasible and np.any(led & leads)):
        changes.append(f"the best of those trials is now {present.current.numbers[0]}")
    return [_CORRECTED.format(what="its best designs were", changes="; ".join(changes)) + _KEPT] if changes else []


def corrected_trial(study: Study, stored: Array, found: Mapping[str, float | None]) -> list[str]:
    """`stored` is the trial's row of values, and `found` has its responses today."""
    changes = _changes(study, stored[None], np.array([[found.get(name) for name in study.value_names]], dtype=float))
    return [_CORRECTED.format(what="this design was", changes="; ".join(changes)) + _KEPT] if changes else []


def compared(study: Study) -> list[str]:
    """The responses whose change is worth a word."""
    return list(dict.fromkeys([*study.responses, "critical_load", "mass"]))


def _changes(study: Study, before: Array, after: Array) -> list[str]:
    """Both are the values of the same trials, (n, values)."""
    changes = []
    for name in compared(study):
        with np.errstate(all="ignore"):
            shares = (after / before)[:, study.value_names.index(name)] - 1
        shares = shares[np.isfinite(shares)]
        if np.any(np.abs(shares) > _NOTICEABLE):
            ends = dict.fromkeys(f"{100 * share:+.2f} %" for share in (shares.min(), shares.max()))
            changes.append(f"{name.replace('_', ' ')} changed by {' to '.join(ends)}")
    return changes

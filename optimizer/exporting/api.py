"""Exports and shell checks from Python."""

import os
import warnings
from numbers import Integral

from ..analysis import Analysis, analyze
from ..db.store import Address
from ..models.errors import InputError
from ..stored import Outcome, opened
from ..studyfile.study import Source, load
from .formats import Format, exported, shortfalls
from .verification import Verification, verified

Subject = Analysis | Outcome | Source
_MESHES = range(2, 65)


def export(
    subject: Subject,
    format: Format = "study",
    *,
    db: Address = None,
    trial: int | None = None,
    mesh: int | None = None,
    nonlinear: bool = False,
) -> str:
    """Writes one design as a study file, a ply table or a shell deck.

    Parameters
    ----------
    subject : Analysis, Outcome, Study, dict, path or str
        A result, a study with no ranges, or a stored study or its name.
    format : {"study", "plies", "calculix", "abaqus"}
    db : str or path, optional
        The URL or file of the database that holds a stored study.
    trial : int, optional
        Which design of a stored study. By default its best, or the middle of its front.
    mesh : int, optional
        The count of shell elements across the widest wall, 2 to 64. By default 12, or 6 if `nonlinear`.
    nonlinear : bool
        Whether the deck has the imperfect member and large displacements. It takes CalculiX to make.

    Returns
    -------
    str
        The file's text. A deck is in SI.

    Raises
    ------
    InputError
        If there is no such study, trial or format, or the design cannot be written in that format.
    StoreError
        If the database cannot be read.

    Examples
    --------
    >>> import critload
    >>> plate = {
    ...     "member": {"section": "plate", "length": "300 mm", "width": "200 mm"},
    ...     "walls": {"material": "al", "thickness": "2 mm"},
    ...     "load": [{"type": "in-plane", "nx": "10 kN/m"}],
    ... }
    >>> "*BUCKLE" in critload.export(plate, "calculix", mesh=4)
    True
    """
    design = design_of(subject, trial, db)
    for note in shortfalls(design):
        warnings.warn(note, stacklevel=2)
    return exported(design, format, _checked(mesh), nonlinear)


def verify(
    subject: Subject, *, db: Address = None, trial: int | None = None, mesh: int | None = None, nonlinear: bool = False
) -> Verification:
    """Checks one design's buckling load in CalculiX, its frequency if the study uses it, and its strength if asked.

    Parameters
    ----------
    subject : Analysis, Outcome, Study, dict, path or str
        A result, a study with no ranges, or a stored study or its name.
    db : str or path, optional
        The URL or file of the database that holds a stored study.
    trial : int, optional
        Which design of a stored study. By default its best, or the middle of its front.
    mesh : int, optional
        The count of shell elements across the widest wall, 2 to 64. By default 12, or 6 if `nonlinear`.
    nonlinear : bool
        Whether to check the strength too, on the imperfect member with large displacements.

    Returns
    -------
    Verification
        critload's figures beside those of CalculiX, in SI.

    Raises
    ------
    InputError
        If there is no such study or trial, or the design has no shell model.
    RuntimeError
        If CalculiX is missing, or gives no result.
    StoreError
        If the database cannot be read.

    Examples
    --------
    >>> import critload
    >>> plate = {
    ...     "member": {"section": "plate", "length": "300 mm", "width": "200 mm"},
    ...     "walls": {"material": "al", "thickness": "2 mm"},
    ...     "load": [{"type": "in-plane", "nx": "10 kN/m"}],
    ... }
    >>> critload.verify(plate, mesh=6).holds
    True
    """
    return verified(design_of(subject, trial, db), _checked(mesh), nonlinear)


def design_of(subject: Subject, trial: int | None, db: Address) -> Analysis:
    """Of a search, that trial; by default its best, or the middle of its front."""
    if isinstance(subject, Outcome):
        designs = [design for design in (subject.best, *subject.front, subject.nearest) if design]
        if designs and trial is None:
            return designs[len(designs) // 2]
        subject = subject.name
    if isinstance(subject, Analysis):
        if trial not in (None, subject.trial):
            raise InputError("trial", "picks from a stored study, and this is one design; give the study's name")
        return subject
    if fixed := fixed_design(subject):
        return fixed
    with opened(subject if isinstance(subject, str) else load(subject).name, db) as stored:
        return stored.design(trial)


def fixed_design(source: Source) -> Analysis | None:
    """The design in a study that has no ranges. Text that names no file is taken for a stored study's name."""
    if isinstance(source, str) and not os.path.isfile(source):
        return None
    study = load(source)
    return analyze(study) if all(variable.count == 1 for variable in study.space.variables) else None


def _checked(mesh: int | None) -> int | None:
    if mesh is None:
        return None
    if not isinstance(mesh, Integral) or mesh not in _MESHES:
        raise InputError("mesh", f"must be a whole number from {_MESHES[0]} to {_MESHES[-1]}")
    return int(mesh)

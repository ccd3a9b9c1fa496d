"""One design in each of the forms that it can be exported in."""

from typing import Literal

import tomli_w

from ..analysis import Analysis, model_of, origin
from ..models.errors import InputError
from ..studyfile.writer import fixed_document
from .calculix import HEADROOM
from .deck import ACROSS, deck
from .tables import ply_table

Format = Literal["study", "plies", "calculix", "abaqus"]
SUFFIXES: dict[Format, str] = {"study": ".toml", "plies": ".csv", "calculix": ".inp", "abaqus": ".inp"}


def exported(analysis: Analysis, form: Format, across: int = ACROSS) -> str:
    """A deck is for the load case that governs."""
    if form == "plies":
        return ply_table(analysis)
    if form == "study":
        study, x = origin(analysis)
        name = study.name if analysis.trial is None else f"{study.name[:180]}-{analysis.trial}"
        return tomli_w.dumps(fixed_document(study, x, name))
    return deck(model_of(analysis), buckling_factor(analysis) / HEADROOM, analysis.case or "", across, form == "abaqus")


def buckling_factor(analysis: Analysis) -> float:
    if not analysis.load_factor:
        raise InputError(
            "load", "gives no buckling load for a shell model to check; change its sign, or the held loads"
        )
    return analysis.load_factor

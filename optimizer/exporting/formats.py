"""One design in each of the forms that it can be exported in."""

from typing import Literal, get_args

import tomli_w

from ..analysis import Analysis, origin
from ..models.errors import InputError
from ..studyfile.serialization.writer import fixed_document
from .decks.buckling import buckling_deck
from .decks.nonlinear import nonlinear_deck
from .decks.strength import weakest
from .tables import ply_table
from .target import crooked_models, default_mesh, expected_strength, targets

Format = Literal["study", "plies", "calculix", "abaqus"]
SUFFIXES: dict[Format, str] = {"study": ".toml", "plies": ".csv", "calculix": ".inp", "abaqus": ".inp"}


def exported(analysis: Analysis, form: Format, across: int | None = None, nonlinear: bool = False) -> str:
    """A deck is for the load case that governs."""
    if form not in SUFFIXES:
        raise InputError("format", f"must be one of {', '.join(get_args(Format))}")
    if nonlinear and SUFFIXES[form] != ".inp":
        raise InputError("nonlinear", "is for a shell deck; give the format calculix or abaqus")
    if form == "plies":
        return ply_table(analysis)
    notes = shortfalls(analysis)
    if form == "study":
        study, x = origin(analysis)
        name = study.name if analysis.trial is None else f"{study.name[:180]}-{analysis.trial}"
        return "".join(f"# {note}\n" for note in notes) + tomli_w.dumps(fixed_document(study, x, name))
    text = _deck(analysis, across or default_mesh(nonlinear), nonlinear, form == "abaqus")
    return "".join(f"** {note}\n" for note in notes) + text


def _deck(analysis: Analysis, across: int, nonlinear: bool, abaqus: bool) -> str:
    cases = targets(analysis, nonlinear)
    if not nonlinear:
        return buckling_deck(cases[0].model(across), cases[0].estimate, abaqus)
    candidates, expected = crooked_models(cases, across), expected_strength(analysis, cases)
    crooked = candidates[0] if len(candidates) == 1 else weakest(candidates, expected)[0]
    return nonlinear_deck(crooked.model, crooked.offsets, expected, abaqus)


def shortfalls(analysis: Analysis) -> list[str]:
    """What whoever takes the design away must know. It has none of the user's own text."""
    broken = [name for name, limit in analysis.limits.items() if not limit["met"]]
    return [f"This design is not feasible: it does not meet {', '.join(broken)}."] if broken else []

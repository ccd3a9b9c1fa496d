"""What acts in each load case under [cases], in words."""

from ..analysis import Analysis, origin
from ..models.batch import scalar
from ..studyfile.load_cases import LoadCase
from ..studyfile.quantities.units import significant
from ..studyfile.study import Study
from .file_units import units_of


def case_rows(analysis: Analysis) -> list[tuple[str, str, str]]:
    """Each case's name, its sum of loads, and its temperature if any case has its own."""
    study, x = origin(analysis)
    if not study.table.cases:
        return []
    design, unit = study.design(study.one(x)), units_of(analysis).temperature
    cases = [case for name, case in study.cases.items() if name in study.table.cases or not study.table.case_table]
    is_shown = any(case.temperature is not None for case in cases)
    return [
        (case.name, _sum_words(case), unit.show(scalar(design.of_case(case.name).settings.temperature)) * is_shown)
        for case in cases
    ]


def _sum_words(case: LoadCase) -> str:
    """Such as "1.35 × dead − 1.5 × wind"."""
    factors = {load.table.case or f"load {load.number}": load.factor for load in case.loads}
    terms = (
        f"{'−' if factor < 0 else '+'} " + f"{significant(abs(factor))} × " * (abs(factor) != 1) + name
        for name, factor in factors.items()
    )
    return " ".join(terms).removeprefix("+ ")


def held_in(study: Study) -> dict[int, set[bool]]:
    """By a load's number, whether it is held in each case in which it acts. Self-weight scales in a combination."""
    found: dict[int, set[bool]] = {number: set() for number in range(1, len(study.table.load) + 1)}
    for load in (load for case in study.cases.values() for load in case.loads):
        found[load.number].add(load.is_held)
    return found

"""When a search stops."""

from dataclasses import dataclass, replace
from numbers import Real

from ..models.errors import InputError
from ..studyfile.schema.document import MAX_TRIALS
from ..studyfile.study import Study

_DEFAULT_TRIALS = 5000
_TRIALS_WITH_A_TOLERANCE = 20_000  # it is never met where no design is feasible, so there must be an end


def whole_number(key: str, given: float) -> int:
    """A Python int, whatever kind of number was given."""
    if not (isinstance(given, Real) and float(given).is_integer()):
        raise InputError(key, "must be a whole number")
    return int(given)


@dataclass(frozen=True)
class Budget:
    """The total of `trials`, seconds of `time` in one run, trials in a row with no gain, and a gain not worth more."""

    trials: int
    time: float | None = None
    stall: int | None = None
    tolerance: float | None = None

    def __post_init__(self) -> None:
        if not 1 <= self.trials <= MAX_TRIALS:
            raise InputError("trials", f"must be a whole number from 1 to {MAX_TRIALS}")

    @classmethod
    def of(cls, study: Study, trials: int | None = None, time: float | None = None) -> "Budget":
        """The file's, but for what is given here. With a time or a stall and no count, there is no count."""
        search = study.table.search
        time = float(time or search.time or 0) or None
        most = MAX_TRIALS if time or search.stall else _TRIALS_WITH_A_TOLERANCE if search.tolerance else _DEFAULT_TRIALS
        # The proof may take every row of a catalogue.
        most = max(most, len(study.table.catalogue.options)) if study.table.catalogue else most
        budget = cls(search.trials or most, time, search.stall, search.tolerance and float(search.tolerance))
        return budget if trials is None else replace(budget, trials=whole_number("trials", trials))

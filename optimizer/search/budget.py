"""When a search stops."""

from dataclasses import dataclass, replace

from ..models.errors import InputError
from ..studyfile.schema import MAX_TRIALS
from ..studyfile.study import Study

_DEFAULT_TRIALS = 5000


@dataclass(frozen=True)
class Budget:
    """The total of `trials`, seconds of `time` in one run, and trials in a row with no gain."""

    trials: int
    time: float | None = None
    stall: int | None = None

    def __post_init__(self) -> None:
        if not 1 <= self.trials <= MAX_TRIALS:
            raise InputError("trials", f"must be a whole number from 1 to {MAX_TRIALS}")

    @classmethod
    def of(cls, study: Study, trials: int | None = None, time: float | None = None) -> "Budget":
        """The file's, but for what is given here. With a time or a stall and no count, there is no count."""
        search = study.table.search
        time = time or (search.time and float(search.time))
        budget = cls(search.trials or (MAX_TRIALS if time or search.stall else _DEFAULT_TRIALS), time, search.stall)
        return budget if trials is None else replace(budget, trials=trials)

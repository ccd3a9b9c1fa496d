"""What the service refuses, so that one request cannot take it over. docs/service.md lists these."""

from dataclasses import replace
from hashlib import sha256

from ..models.errors import InputError
from ..search.termination import Budget
from ..studyfile.parsing.text import decode, parse_document
from ..studyfile.study import Study

BODY_BYTES = 256 * 1024
PLIES = 400
VARIABLES = 300
TRIALS = 10_000_000
QUEUE = 200
PAGE = 10_000
COMPARED = 8
SOLVERS = 2
SOLVER_BYTES = 2_000_000_000
DESIGN_SECONDS = 120
# A report solves each design of a front many times, for its sensitivities.
REPORT_SECONDS = 900
WAIT_SECONDS = 30


def submitted(body: bytes) -> Study:
    """A study from a request. It is data alone: no key names a file, and nothing in it is run."""
    study = Study(parse_document(decode(body)), f"study-{sha256(body).hexdigest()[:8]}")
    for stack in study.stacks:
        if stack.most_plies > PLIES:
            raise InputError(f"{stack.owner}.layup", f"has {stack.most_plies} plies; this service takes {PLIES}")
    if len(study.space) > VARIABLES:
        raise InputError("", f"the study has {len(study.space)} free values; this service takes {VARIABLES}")
    return study


def is_fixed(study: Study) -> bool:
    return all(variable.count == 1 for variable in study.space.variables)


def budget_of(study: Study) -> Budget:
    budget = Budget.of(study)
    if (study.table.search.trials or 0) > TRIALS:
        raise InputError("search.trials", f"this service takes at most {TRIALS:,} trials a study")
    return replace(budget, trials=min(budget.trials, TRIALS))

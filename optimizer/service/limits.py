"""What the service refuses, so that one request cannot take it over. docs/service.md lists these."""

import os
from dataclasses import replace
from hashlib import sha256
from pathlib import Path

from ..models.errors import InputError
from ..search.termination import Budget
from ..studyfile.parsing.file_limits import MAX_BYTES_WITH_ROWS
from ..studyfile.parsing.text import Document, decode, parse_document
from ..studyfile.responses.functions import FunctionName, with_functions
from ..studyfile.study import Study

BODY_BYTES = MAX_BYTES_WITH_ROWS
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
ALLOWED_MODULES = "CRITLOAD_ALLOW_MODULE"
"""The environment variable that lists them, with spaces between, for the server and for each process that it starts."""


def with_allowed_functions(document: Document) -> Document:
    """The functions of allowed modules are looked for in the server's working folder, and on Python's path."""
    allowed = os.environ.get(ALLOWED_MODULES, "").split()
    return with_functions(document, lambda name: FunctionName.of(name, Path.cwd(), name.partition(":")[0] in allowed))


def check_allowed(study: Study) -> None:
    for name, function in study.functions.items():
        if not function.is_allowed:
            mend = f"write it as a formula, or start the service with --allow-module {function.module[:60]}"
            raise InputError(f"responses.{name}.function", f"this service runs no code of that module; {mend}")


def submitted(body: bytes) -> Study:
    """A study from a request. No key names a file, and no code is run but that of the allowed modules."""
    study = Study(with_allowed_functions(parse_document(decode(body))), f"study-{sha256(body).hexdigest()[:8]}")
    check_allowed(study)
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

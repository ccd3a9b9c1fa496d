"""Declares the keys that say what to search for, and how to search and solve."""

from typing import Annotated, Any

from pydantic import BeforeValidator, ConfigDict, Discriminator, PlainValidator, Tag, WithJsonSchema

from ...models.errors import InputError
from ...models.response_table import RESPONSES
from ..quantities import units
from .fields import Label, Table, Unparsed, key, listed
from .special_values import ImperfectionSize
from .values import POSITIVE, Bounds, Count, Number, Text, Word
from .warm_start import Starts

MAX_TRIALS = 10**9
SAMPLERS = ("auto", "tpe", "nsga2", "cmaes", "random")

_SMALL_SHARE = Bounds(lambda share: 0 < share <= 0.2, 'lie above 0 and at most at 20 % (write "0.5 %")')
_BUILT_IN_OR_OWN = {"anyOf": [{"enum": list(RESPONSES)}, {"type": "string", "examples": list(RESPONSES)}]}
Response = Annotated[str, Text(fixed=True), WithJsonSchema(_BUILT_IN_OR_OWN)]
"""A built-in one or one of the study's own, so it is checked once those are known."""
Responses = Annotated[list[Response], BeforeValidator(listed, json_schema_input_type=Response | list[Response])]


def _function(given: Any) -> Any:
    if not isinstance(given, str) or not all(given.partition(":")) or not given.isprintable():
        raise InputError("", 'must name a module and a function in it, as in "my_checks:fatigue_life"')
    return given


Formula = Annotated[
    str, Text(fixed=True), BeforeValidator(lambda given: repr(given) if type(given) in (int, float) else given)
]


class ResponseTable(Table):
    """A response of your own: a formula or a Python function."""

    model_config = ConfigDict(json_schema_extra={"x-short-for": "formula"})

    formula: Formula | None = key("Arithmetic on responses and the design's numbers, in SI.", also="expression")
    function: Annotated[Any, PlainValidator(_function), WithJsonSchema({"type": "string"})] = key(
        "As module:name. It takes one design's Analysis, and returns a number."
    )
    unit: Label | None = key("That of the number which it gives; nothing is converted.", also="units")
    label: Label | None = key("Its words in reports.")


OwnResponse = Annotated[
    Annotated[Formula, Tag("<one>")] | Annotated[ResponseTable, Tag("<table>")],
    Discriminator(lambda given: "<table>" if isinstance(given, dict) else "<one>"),
]


class GoalTable(Table):
    """Two or more goals give a Pareto front. Default: maximize critical_load."""

    maximize: Responses = key("The responses to make large.", [])
    minimize: Responses = key("The responses to make small.", [])


class LimitTable(Table):
    """The bounds on one response, in its unit."""

    min: Unparsed = key("The least that the response may be.", also="minimum at_least")
    max: Unparsed = key("The most that the response may be.", also="maximum at_most")


class SearchTable(Table):
    """When a search stops, and how it samples."""

    trials: Annotated[int, Count(1, MAX_TRIALS)] | None = key(
        "The total of trials. Default: 5,000, or no limit beside another stop.", also="n_trials"
    )
    time: Annotated[float, Number(units.TIME, POSITIVE, fixed=True)] | None = key(
        "How long one run may take.", also="timeout"
    )
    stall: Annotated[int, Count(1, MAX_TRIALS)] | None = key("Stop after this many trials with no gain.")
    tolerance: Annotated[float, Number(bounds=_SMALL_SHARE, fixed=True)] | None = key(
        "Stop once more solves are unlikely to gain this share of the goal.", also="tol rtol"
    )
    start: Annotated[Any, Starts()] = key(
        "Stored studies' names, or designs as tables of free values, to begin from.", also="warm_start initial"
    )
    seed: Annotated[int, Count(0, 2**63 - 1)] = key("Of the random numbers.", 0)
    sampler: Annotated[str, Word(SAMPLERS, {"nsga2": "nsga_ii"}, fixed=True)] = key(
        "critload's own search, or one of Optuna's samplers.", "auto"
    )
    solves: Annotated[int, Count(1, 1024)] = key(
        "Full solves in a generation of a multi-fidelity search. Default: 8 at first, rising to 16.", 16
    )


class SweepTable(Table):
    """The grid of a sweep."""

    points: Annotated[int, Count(2, 10**6)] = key("Values for each continuous range.", 11)


class SolverTable(Table):
    """How finely the member is modelled."""

    modes: Annotated[int, Count(1, 20)] = key("How many buckling modes to find.", 1)
    grid_points: Annotated[int, Count(7, 100)] = key("For a column by the published theory.", 40)
    refinement: Annotated[
        float, Number(bounds=Bounds(lambda value: 1 <= value <= 4, "lie between 1 and 4"), fixed=True)
    ] = key("From 1 to 4: a finer model.", 1.0)


class FailureTable(Table):
    """How the material's failure is judged."""

    criterion: Annotated[str, Word(("tsai-wu", "max-strain"), {"max-strain": "maximum_strain"}, fixed=True)] | None = (
        key("For fiber plies; metals yield by von Mises. Default: tsai-wu.")
    )
    safety_factor: Annotated[float, Number(bounds=POSITIVE, fixed=True)] = key(
        "Divides strengths, but not the buckling load.", 1.0, also="factor_of_safety fos"
    )


class ImperfectionsTable(Table):
    """The largest displacement of each imperfection. It takes its worst sign."""

    bow: Annotated[Any, ImperfectionSize(letter="L")] = key(
        "Shaped like the lowest global mode: L/n, a length, or 0.", "L/1000"
    )
    local: Annotated[Any, ImperfectionSize(letter="b")] = key(
        "Shaped like the lowest local mode: b/n of the wall that buckles, a length, or 0.", "b/200"
    )
    residual_stress: Annotated[str, Word(("none", "rolled", "welded"), {"rolled": "hot_rolled"}, fixed=True)] | None = (
        key(
            "The stress that making the section has left in it, for collapse; none by default.",
            also="residual_stresses residual",
        )
    )

"""Projects a design that was given by its values' names into a study's space, and says what had to change."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...models.batch import Array
from ...models.errors import InputError
from ...models.layup import parse_layup
from ...studyfile.design_space.stack import Stack
from ...studyfile.design_space.variables import Rows, Variable
from ...studyfile.parsing.key_paths import assign, path_of
from ...studyfile.parsing.reader import read_table
from ...studyfile.parsing.spelling import suggestion
from ...studyfile.schema.document import key_of, leaves
from ...studyfile.serialization.writer import document_of
from ...studyfile.study import Study
from ..design_space.domain import Domain

Value = str | float
_ROUNDING = 1e-9
_SWEEPS = 4  # over a stack's variables; a lay-up that fits is met in two
_SHEET, _NO_PLY = 1000.0, 2000.0  # in place of an angle


@dataclass(frozen=True, eq=False)
class Fitted:
    """`genes` (variables,) is None if the design had to be left out. `changes` is empty if it fits as it was."""

    genes: Array | None
    changes: list[str]


def fitted(study: Study, domain: Domain, values: Mapping[str, Value], rng: np.random.Generator) -> Fitted:
    """A number is in SI. A value that is not given starts from the middle of its range, or from any choice."""
    genome, variables = domain.genome, study.space.variables
    genes = domain.random(1, rng)
    genes[:, genome.real] = 0.5
    x, changes, unset = genome.decode(genes)[0], [], {variable.name for variable in variables}
    columns = {variable.name: column for column, variable in enumerate(variables)}
    stacks = {f"{stack.owner}.layup": stack for stack in study.stacks if not stack.template.is_fixed}
    for name, value in values.items():
        try:
            if name in columns:
                x[columns[name]], change = _nearest(
                    variables[columns[name]], _read(study, variables[columns[name]], value)
                )
                unset.discard(name)
            elif name in stacks:
                x, change = _laid_up(study, stacks[name], x, str(value))
                unset -= {variable.name for variable in (*stacks[name].plies, *stacks[name].counts)}
            else:
                change = f"is not free here; {suggestion(name, [*columns, *stacks])}"
        except InputError as error:
            change = error.problem
        changes += [f"{name[:60]} {change}"] if change else []
    if len(unset) == len(variables):
        return Fitted(None, [*changes, "it sets no free value"])
    changes += [f"{name} is not given" for name in columns if name in unset]
    genes = genome.encode(x[None])
    if not any(stack.wrong(genes[:, stack.columns].astype(int)).any() for stack in domain.stacks):
        return Fitted(genes[0], changes)
    mended = domain.repaired(genes, rng)
    return Fitted(mended[0] if len(mended) else None, ["its lay-up breaks the rules", *changes])


def _read(study: Study, variable: Variable, value: Value) -> Value:
    """Text is read as the study file would read it under that key."""
    if variable.labels and (label := value if isinstance(value, str) else f"{value:g}") in variable.labels:
        return label
    if not isinstance(value, str) or variable.name not in {key_of(path) for path, _ in leaves(study.table)}:
        return value
    document = document_of(study)
    assign(document, path_of(variable.name), value)
    read: Value = next(leaf for path, leaf in leaves(read_table(document)) if key_of(path) == variable.name)
    return read


def _nearest(variable: Variable, value: Value) -> tuple[float, str]:
    """Its entry in a design's row, and what was changed."""
    if variable.labels:
        labels = [label.lower() for label in variable.labels]
        if str(value).lower() not in labels:
            raise InputError("", f"cannot be '{str(value)[:40]}' here")
        return labels.index(str(value).lower()), ""
    if isinstance(value, str) or not np.isfinite(value):
        raise InputError("", f"cannot be '{str(value)[:40]}' here")
    within = np.clip([value], *variable.bounds)
    nearest = float((variable.at(variable.index(within)) if variable.count else within)[0])
    fits = abs(nearest - value) <= _ROUNDING * abs(value)
    return nearest, "" if fits else f"is {variable.show(nearest)} in place of {variable.show(value)}"


def _laid_up(study: Study, stack: Stack, x: Array, text: str) -> tuple[Array, str]:
    """The design x with the values of the stack that come closest to this lay-up, found one variable at a time."""
    plies = parse_layup(text, [name for name in stack.materials if name]).plies()
    wanted = np.full(max(len(plies), len(stack.materials)), _NO_PLY)
    wanted[: len(plies)] = [_SHEET if ply.bare or ply.material in stack.sheet_names else ply.angle for ply in plies]

    def misses(designs: Array) -> Array:
        """Plies that differ; a wrong count outweighs them all."""
        angles, present = stack.fill(*stack.choices(Rows(study.space, designs)))
        laid = np.where(present, np.where(stack.sheets, _SHEET, angles), _NO_PLY)
        laid = np.take_along_axis(laid, np.argsort(~present, axis=1, kind="stable"), axis=1)
        differ = (laid != wanted[: laid.shape[1]]).sum(axis=1)
        return np.asarray(differ + np.abs(present.sum(axis=1) - len(plies)) * len(wanted) * bool(stack.counts))

    for variable in [*stack.counts, *stack.plies] * _SWEEPS:
        designs = np.tile(x, (1 + variable.count, 1))
        designs[1:, study.space.column(variable.source)] = variable.at(np.arange(variable.count))
        x = designs[misses(designs).argmin()]
    fits = not misses(x[None])[0] and len(plies) <= len(stack.materials)
    return x, "" if fits else "is the nearest that this study's lay-up allows"

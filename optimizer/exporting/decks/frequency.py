"""A shell model's lowest natural frequency by CalculiX, about its state under the held loads."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...models.batch import Array, scalar, vector
from ...models.geometry.places import bearers
from ...models.loads import GRAVITY, actions_of
from ...models.loads.actions import TransverseForce
from ...models.supports import Skin
from ...models.vibration.loading import skin_mass, weights
from ...models.vibration.naming import SLIDING
from .calculix import ShellError, displacements, solved
from .cards import Cards
from .loading import lumped
from .mesh import Mesh
from .model import ShellModel
from .motions import Lever, Motion, Y, Z, at_bracket, total
from .panel_edges import pressure_forces

_MODES = (3, 9, 27)


def shell_frequency(model: ShellModel) -> float:
    """In Hz; 0 if the held loads buckle the model."""
    for count in _MODES:
        tables = solved(_deck(model, count))
        shapes = [table for table in tables if "displacements" in table.title][-count:]
        for squared, shape in zip(tables[0].numbers(2)[:, 1].tolist(), shapes, strict=False):
            if not _is_sliding(model, displacements(shape, len(model.points))):
                return float(np.sqrt(max(squared, 0)) / (2 * np.pi))
    raise ShellError("CalculiX found no natural frequency")


def _deck(model: ShellModel, count: int) -> str:
    """A weight is a point mass on the tip of a lever with no stiffness, which follows one of its motions."""
    masses = list(_added_masses(model))
    cards = Cards(replace(model, springs=[*(Lever(motion) for motion, _ in masses), *model.springs]), 0.0)
    lines, first = cards.definition(), model.element_count + len(cards.model.levers) + 1
    for index, (_, mass) in enumerate(masses):
        lines += [f"*ELEMENT,TYPE=MASS,ELSET=MASS{index}", f"{first + index},{cards.tip(index) + 1}"]
        lines += [f"*MASS,ELSET=MASS{index}", f"{mass:.9e}"]
    if has_held := model.held.forces.any():
        lines += ["*STEP", "*STATIC", *cards.loads(1, 0), "*END STEP"]
    lines += ["*STEP,PERTURBATION" if has_held else "*STEP", "*FREQUENCY", str(count)]
    return "\n".join([*lines, "*NODE PRINT,NSET=NALL", "U", "*END STEP", ""])


def _added_masses(model: ShellModel) -> Iterator[tuple[Motion, float]]:
    """Each motion that a weight follows, with its mass in kg."""
    mesh = model.mesh
    actions = actions_of(weights(model.design.cases[model.case])).spread(mesh.member.length)
    forces: list[tuple[TransverseForce, Array, Array]] = [(p, vector(p.at), vector(p.value)) for p in actions.points]
    for force, xi, sizes in (*forces, *((line, *lumped(mesh, line)) for line in actions.lines)):
        found = bearers(mesh.member, xi, force.height, force.offset)
        for station in np.flatnonzero(sizes).tolist():
            for way in (Y, Z):
                parts = ((own.share[station], at_bracket(mesh, own, xi, station, way)[0]) for own in found)
                yield total(parts), abs(sizes[station]) / GRAVITY
    if mesh.member.skin and (per_area := scalar(skin_mass(model.design.cases[model.case]))):
        yield from _on_skin(mesh, mesh.member.skin, per_area)


def _on_skin(mesh: Mesh, skin: Skin, per_area: float) -> Iterator[tuple[Motion, float]]:
    """An element's consistent shares are negative at its corners, so its four mid-side nodes take a quarter each."""
    shares = pressure_forces(mesh, skin, 1.0)
    for row, column in np.argwhere(shares.any(axis=2)).tolist():
        if row % 2 or not any(column in mesh.columns[strip][::2] for strip in mesh.member.skin_strips):
            node, area = int(mesh.numbers[row, column]), float(np.linalg.norm(shares[row, column]))
            normal = shares[row, column] / area
            yield {(node, way): float(normal[way]) for way in (Y, Z) if normal[way]}, per_area * area * 3 / 4


def _is_sliding(model: ShellModel, moves: Array) -> bool:
    """Whether a panel moves in its own surface, against the points that only stop the model from drifting."""
    skin = [part for part in model.parts if part.strip in model.mesh.member.skin_strips]
    if not skin:
        return False
    in_surface = np.concatenate([((moves[part.nodes.ravel()] @ part.axes.T) ** 2).sum(axis=1) for part in skin])
    return bool(in_surface.mean() > SLIDING * (moves[model.nodes] ** 2).sum(axis=1).mean())

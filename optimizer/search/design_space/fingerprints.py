"""One number for each design, the same for designs that the study's theory cannot tell apart."""

import numpy as np

from ...models.batch import Array
from ...models.errors import InputError
from ...models.loads import actions_of
from ...models.walls import Laminate
from ...studyfile.builders.sections import has_mirror_plane
from ...studyfile.schema.values import possible
from ...studyfile.study import Study

# Of A, B and D: the entries that keep their sign when every ply's angle changes sign, and those that do not.
_EVEN = tuple(np.array([(i, j) for i in range(6) for j in range(i, 6) if (i % 3 == 2) == (j % 3 == 2)]).T)
_ODD = ((0, 1, 0, 1, 3, 4), (2, 2, 5, 5, 5, 5))
_TWISTING = slice(4, 6)


def hashed(columns: Array) -> Array:
    """A 64-bit hash of each row's bits."""
    bits = np.ascontiguousarray(columns + 0.0, dtype=float).view(np.uint64)
    mixed: Array = bits + np.arange(1, bits.shape[1] + 1, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    for multiplier in (0xBF58476D1CE4E5B9, 0x94D049BB133111EB):
        mixed = (mixed ^ (mixed >> np.uint64(31))) * np.uint64(multiplier)
    return np.asarray((mixed ^ (mixed >> np.uint64(29))).sum(axis=1))


class Fingerprints:
    """Stacks are the same if they have the same plies and stiffness, up to what the theory ignores.

    Blended ones must have them in the same order too, since that decides what their neighbours may be.
    """

    def __init__(self, study: Study) -> None:
        self.study = study
        free = [study.space.column(v.source) for stack in study.stacks for v in (*stack.plies, *stack.counts)]
        self._others = np.setdiff1d(np.arange(len(study.space)), free)
        blended = {stack for blend in study.blends for stack in blend.stacks}
        plans = [(name, part) for name, plan in study.walls.items() for part in plan.parts]
        self._parts = [
            (name, part)
            for name, part in [*plans, *(("", plan) for plan in study.stiffeners)]
            if any(not (y.stack.template.is_fixed or y.stack in blended) for y in part.layups.values())
        ]
        self._no_twisting = all(s.ignores_twist_coupling for sample in study.samples for s in sample.solvers.values())
        self._mirrored = self._walls_with_no_handedness()

    def __call__(self, x: Array) -> Array:
        return self.with_coupling(x)[0]

    def with_coupling(self, x: Array) -> tuple[Array, Array]:
        """Also how strongly each design couples bending and twist; of equals, the least is the one to build."""
        prints, coupling = hashed(x), np.zeros(len(x))
        for places, rows in self.study.space.groups(x) if self._parts or self.study.blends else ():
            try:
                walls = [(self.study.build_wall(part, rows), name in self._mirrored) for name, part in self._parts]
            except InputError:
                continue
            parts = [rows.x[:, self._others], *(blend.plies(rows) for blend in self.study.blends)]
            for wall, mirrored in walls:
                assert isinstance(wall, Laminate)
                signature, twisting = self._signature(wall, mirrored)
                parts.append(signature)
                coupling[places] += twisting
            prints[places] = hashed(np.concatenate(parts, axis=1))
        return prints, coupling

    def _signature(self, wall: Laminate, mirrored: bool) -> tuple[Array, Array]:
        stiffness = wall.stiffness
        scaled = stiffness.abd * stiffness.scale
        size = scaled[:, :1, 0] + scaled[:, 1:2, 1]
        odd = np.round(scaled[:, _ODD[0], _ODD[1]] / size, 10)
        twisting = np.abs(odd[:, _TWISTING]).sum(axis=1)
        if self._no_twisting:
            odd[:, _TWISTING] = 0
        if mirrored:
            odd *= np.sign(odd[np.arange(len(odd)), (odd != 0).argmax(axis=1)])[:, None]
        kinds = np.unique([material.name for material in wall.materials], return_inverse=True)[1]
        contents = (wall.thicknesses * np.sin(1 + np.abs(wall.angles) + 0.7 * kinds)).sum(axis=1) / stiffness.thickness
        rest = np.c_[scaled[:, _EVEN[0], _EVEN[1]] / size, np.log(size), contents]
        return np.concatenate([odd, np.round(rest, 10)], axis=1), twisting

    def _walls_with_no_handedness(self) -> list[str]:
        """Those whose angles may all change sign with no effect, as in a plate with no shear."""
        study, table, member = self.study, self.study.table, self.study.samples[0].design.member
        plain = [name for name, plan in study.walls.items() if len(plan.parts) == 1]
        if not member.is_panel:
            return [name for name in plain if self._is_reversible(name)]
        loads = [load for row in table.case_table.cases for load in row.loads] if table.case_table else []
        sheared = any(any(possible(getattr(load, "nxy", 0))) for load in (*table.load, *loads))
        return plain if member.is_bare_plate and not (sheared or table.member.edges) else []

    def _is_reversible(self, name: str) -> bool:
        """By beam, any wall is. By shell, a mirror plane reverses the level wall if the upright is symmetric."""
        study = self.study
        if not any(sample.by_shell for sample in study.samples):
            return True
        if not has_mirror_plane(study.table) or study.stiffeners or actions_of(study.samples[0].design.loads).torques:
            return False
        level, upright = study.walls
        layups = [layup for part in study.walls[upright].parts for layup in part.layups.values()]
        return name == level and all(layup.stack.template.symmetric for layup in layups)

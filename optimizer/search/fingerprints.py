"""One number for each design, the same for designs that the study's theory cannot tell apart."""

import numpy as np

from ..models.batch import Array
from ..models.errors import InputError
from ..models.walls import Laminate
from ..studyfile.study import Study
from ..studyfile.values import possible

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
    """Stacks are the same if they have the same plies and stiffness, up to what the theory ignores."""

    def __init__(self, study: Study) -> None:
        self.study = study
        free = [study.space.column(v.source) for stack in study.stacks for v in (*stack.plies, *stack.counts)]
        self._others = np.setdiff1d(np.arange(len(study.space)), free)
        self._walls = [
            name
            for name, plan in study.walls.items()
            if any(not y.stack.template.is_fixed for y in plan.layups.values())
        ]
        self._no_twisting = all(s.ignores_twist_coupling for sample in study.samples for s in sample.solvers.values())
        self._mirrored = self._walls_with_no_handedness()

    def __call__(self, x: Array) -> Array:
        return self.with_coupling(x)[0]

    def with_coupling(self, x: Array) -> tuple[Array, Array]:
        """Also how strongly each design couples bending and twist; of equals, the least is the one to build."""
        prints, coupling = hashed(x), np.zeros(len(x))
        for places, rows in self.study.space.groups(x) if self._walls else ():
            try:
                walls = self.study.build_walls(rows)
            except InputError:
                continue
            parts = [rows.x[:, self._others]]
            for name in self._walls:
                wall = walls[name]
                assert isinstance(wall, Laminate)
                signature, twisting = self._signature(wall, name in self._mirrored)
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
        """Those whose angles may all change sign with no effect."""
        table = self.study.table
        if table.member.section == "plate":
            sheared = any(any(possible(getattr(load, "nxy", 0))) for load in table.load)
            return [] if sheared else self._walls
        if not any(sample.by_shell for sample in self.study.samples):
            return self._walls
        # Seen from the other side, an I-beam with a symmetric web has only its flanges' angles reversed.
        symmetric_web = all(layup.stack.template.symmetric for layup in self.study.walls["web"].layups.values())
        in_plane = all(load.type != "tip" for load in table.load)
        return ["flange"] if table.member.section == "I" and symmetric_web and in_plane else []

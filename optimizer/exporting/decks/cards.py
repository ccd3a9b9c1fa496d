"""A shell model in the keywords of CalculiX and Abaqus.

Every name is made here: no text of the user's goes in, so none can be read as a keyword.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...models.batch import Array
from ...models.walls.base import SHEAR_CORRECTION
from .laminae import Lamina
from .model import ShellModel
from .motions import ABOUT_X, Equations, Freedom, Motion, X, Y, Z, total
from .pins import Pin, pinned

# A lever is a unit tetrahedron on a fixed base. Its tip follows the motion along x, and takes the push along z.
# Springs of CalculiX's own come out too stiff in buckling, and its rigid links have no second-order effect there.
_LEVER_BASE = ((-2.0, 0.0, 0.0), (-1.0, 0.0, 0.0), (-2.0, 1.0, 0.0))
_LEVER_TIP = (-2.0, 0.0, 1.0)
_LEVER_VOLUME = 1 / 6
# The strain that the largest push gives: small, but a stiffer lever slows Newton's method.
_LEVER_STRAIN = 0.01
_NO_STIFFNESS = 1e-9
_TERMS_PER_LINE = 4


@dataclass
class Cards:
    """`expected` is about the largest load factor that the model will see.

    With `cure`, the plies take their locked-in strain as the temperature goes from 0 to 1. With
    `large_rotations`, each supported section has a pin; without, only those that may twist.
    """

    model: ShellModel
    expected: float
    abaqus: bool = False
    cure: bool = False
    large_rotations: bool = False
    _materials: dict[str, str] = field(default_factory=dict)
    _orientations: dict[str, str] = field(default_factory=dict)

    def definition(self) -> list[str]:
        """All that comes before the first step."""
        sections = [*self._shells(), *self._levers(), *self._pins()]
        lines = ["** Written by critload. Units: m, N, Pa.", *self._nodes()]
        for text, name in self._materials.items():
            lines += [f"*MATERIAL,NAME={name}", text]
        for text, name in self._orientations.items():
            # The second line names the shell's normal; without it Abaqus takes the fibers' direction for that.
            lines += [f"*ORIENTATION,NAME={name}", text, "3,0."]
        lines += [*sections, *self._restraints()]
        return [*lines, "*INITIAL CONDITIONS,TYPE=TEMPERATURE", "NALL,0."] if self.cure else lines

    def loads(self, held: float, scaled: float) -> list[str]:
        """Those of one step: each kind times its factor."""
        forces = self._forces(held, scaled)
        return ["*CLOAD,OP=NEW", *(_load(node, way, forces[node, way]) for node, way in _loaded(forces))]

    def histories(self, times: Array, held: Array, scaled: Array) -> tuple[list[str], list[str]]:
        """The amplitudes and the loads of one step, in which each kind has these factors at these times.

        CalculiX gives a freedom one amplitude, so each mix of the two kinds has its own.
        """
        forces = np.stack([self._forces(1, 0), self._forces(0, 1)], axis=2)
        by_shape: dict[str, list[str]] = {}
        for node, way in _loaded(np.abs(forces) @ [held.max(), scaled.max()]):
            history = forces[node, way] @ [held, scaled]
            size = history[np.abs(history).argmax()]
            by_shape.setdefault(amplitude(times, history / size), []).append(_load(node, way, size))
        amplitudes, loads = [], []
        for index, (shape, lines) in enumerate(by_shape.items(), 1):
            amplitudes += [f"*AMPLITUDE,NAME=A{index}", shape]
            loads += [f"*CLOAD,AMPLITUDE=A{index}", *lines]
        return amplitudes, loads

    def _forces(self, held: float, scaled: float) -> Array:
        """(nodes, 4), with those of the levers."""
        on_walls = held * self.model.held.forces + scaled * self.model.scaled.forces
        pushes = [0.0] * len(_LEVER_BASE) + self._pushes(held, scaled)
        return np.concatenate([on_walls, -np.outer(pushes, np.arange(on_walls.shape[1]) == Z)])

    def _pushes(self, held: float, scaled: float) -> list[float]:
        kinds = ((self.model.springs, 0.0), (self.model.held.levers, held), (self.model.scaled.levers, scaled))
        return [factor * lever.push for levers, factor in kinds for lever in levers]

    def tip(self, lever: int) -> int:
        return len(self.model.points) + len(_LEVER_BASE) + lever

    @cached_property
    def _supports(self) -> tuple[list[Motion], list[Pin]]:
        model = self.model
        return pinned(
            model.mesh,
            model.design.cases[model.case],
            model.restraints,
            self.tip(len(model.levers)),
            self.large_rotations,
        )

    def _nodes(self) -> Iterator[str]:
        model, count = self.model, len(self.model.levers)
        points = np.r_[model.points, _LEVER_BASE, np.tile(_LEVER_TIP, (count, 1))]
        yield "*NODE,NSET=NALL"
        for node in (*model.nodes.tolist(), *range(len(model.points), len(points) if count else 0)):
            yield _node(node, points[node])
        for pin in self._supports[1]:
            yield from map(_node, pin.nodes, pin.points)

    def _shells(self) -> Iterator[str]:
        count, triangle = 0, "STRI65" if self.abaqus else "S6"
        for index, part in enumerate(self.model.parts, 1):
            elements = part.nodes.reshape(-1, part.nodes.shape[2]) + 1
            yield f"*ELEMENT,TYPE={triangle if part.strip is None else 'S8R'},ELSET=PART{index}"
            yield from (",".join(map(str, (count + i, *nodes))) for i, nodes in enumerate(elements.tolist(), 1))
            count += len(elements)
            offset = -part.offset / sum(lamina.thickness for lamina in part.stack)
            yield f"*SHELL SECTION,ELSET=PART{index},COMPOSITE" + f",OFFSET={offset:.9f}" * bool(offset)
            for lamina in part.stack:
                axes = _name(self._orientations, "O", _turned(part.axes, lamina.angle))
                yield f"{lamina.thickness:.9e},,{self._material(lamina)},{axes}"
        yield from ("*ELSET,ELSET=SHELLS,GENERATE", f"1,{count},1")

    def _material(self, lamina: Lamina) -> str:
        """ν13 = ν23 = 0 keeps CalculiX's expanded bricks in plane stress. Abaqus corrects for shear itself."""
        q11, q22, q12, q66, *transverse = lamina.stiffness
        e1, e2 = q11 - q12**2 / q22, q22 - q12**2 / q11
        g13, g23 = np.array(transverse) / (SHEAR_CORRECTION if self.abaqus else 1)
        text = _elastic(e1, e2, e2, q12 / q22, 0, 0, q66, g13, g23)
        text += f"\n*DENSITY\n{lamina.density:.8e}"
        if self.cure:
            along, across, shear = -np.array(lamina.locked_in) * [1, 1, 1 if self.abaqus else 1 / 2]
            text += f"\n*EXPANSION,TYPE=ANISO\n{along:.8e},{across:.8e},0.,{shear:.8e},0.,0."
        return _name(self._materials, "M", text)

    def _levers(self) -> Iterator[str]:
        base, soft = ",".join(str(len(self.model.points) + i) for i in (1, 2, 3)), _NO_STIFFNESS
        strongest = max(map(abs, self._pushes(1.0, self.expected)), default=0.0)
        elements: dict[str, list[str]] = {}
        for index, lever in enumerate(self.model.levers):
            axial, shear = (
                np.array([bool(lever.push) * strongest / _LEVER_STRAIN, lever.stiffness]) / _LEVER_VOLUME + soft
            )
            material = _name(self._materials, "M", _elastic(soft, soft, axial, 0, 0, 0, soft, shear, soft))
            number = self.model.element_count + index + 1
            elements.setdefault(material, []).append(f"{number},{base},{self.tip(index) + 1}")
        for material, lines in elements.items():
            axes = _name(self._orientations, "O", _turned(np.eye(2, 3), 0.0))
            yield from (f"*ELEMENT,TYPE=C3D4,ELSET=LEVER{material}", *lines)
            yield f"*SOLID SECTION,ELSET=LEVER{material},MATERIAL={material},ORIENTATION={axes}"

    def _pins(self) -> Iterator[str]:
        for index, pin in enumerate(self._supports[1], 1):
            number = self.model.element_count + len(self.model.levers) + index
            material = _name(self._materials, "M", f"*ELASTIC\n{pin.modulus:.8e},0.")
            yield f"*ELEMENT,TYPE=C3D4,ELSET=PIN{index}"
            yield ",".join(map(str, (number, *(node + 1 for node in pin.nodes))))
            yield f"*SOLID SECTION,ELSET=PIN{index},MATERIAL={material}"

    def _restraints(self) -> Iterator[str]:
        model, restraints = self.model, self._supports[0]
        equations = Equations(restraints if self.abaqus else map(_one_turn, restraints))
        solved: dict[Freedom, Motion] = dict(equations.solved)
        for index, lever in enumerate(model.levers):
            solved[self.tip(index), X] = equations.reduced(lever.motion)
            solved |= {(self.tip(index), way): {} for way in ([Y] if lever.push else [Y, Z])}
        base = range(len(model.points), self.tip(0)) if model.levers else ()
        solved |= {(node, way): {} for node in base for way in (X, Y, Z)}
        yield "*BOUNDARY"
        yield from (f"{node + 1},{way + 1},{way + 1}" for (node, way), motion in sorted(solved.items()) if not motion)
        for freedom, motion in solved.items():
            if motion:
                equation = {freedom: 1.0} | total([(-1.0, motion)])
                terms = [f"{node + 1},{way + 1},{weight:.10e}" for (node, way), weight in equation.items()]
                yield from ("*EQUATION", str(len(terms)), *_in_lines(terms))


def amplitude(times: Array, values: Array) -> str:
    pairs = [f"{time:.1f},{value + 0:.7f}" for time, value in zip(times, values.round(7), strict=True)]
    return "\n".join(_in_lines(pairs))


def _in_lines(terms: list[str]) -> Iterator[str]:
    return (",".join(terms[i : i + _TERMS_PER_LINE]) for i in range(0, len(terms), _TERMS_PER_LINE))


def _loaded(forces: Array) -> list[Freedom]:
    return [(node, way) for node, way in np.argwhere(np.abs(forces) > 1e-13 * np.abs(forces).max()).tolist()]


def _node(node: int, point: Array) -> str:
    return "{},{:.11e},{:.11e},{:.11e}".format(node + 1, *point)


def _load(node: int, way: int, force: float) -> str:
    return f"{node + 1},{way + 1},{force:.10e}"


def _one_turn(restraint: Motion) -> Motion:
    """A node's turn about a slanting axis in its wall, as that about the nearest of x, y and z.

    CalculiX cannot tie two turns together. Its shells do not turn about their normal, so the two are the same there.
    """
    if len({node for node, _ in restraint}) == 1 and all(way >= ABOUT_X for _, way in restraint):
        return {max(restraint, key=lambda freedom: abs(restraint[freedom])): 1.0}
    return restraint


def _name(names: dict[str, str], prefix: str, text: str) -> str:
    return names.setdefault(text, f"{prefix}{len(names) + 1}")


def _elastic(*constants: float) -> str:
    """E1, E2, E3, ν12, ν13, ν23, G12, G13 and G23."""
    numbers = [f"{value:.8e}" for value in constants]
    return f"*ELASTIC,TYPE=ENGINEERING CONSTANTS\n{','.join(numbers[:8])}\n{numbers[8]}"


def _turned(axes: Array, angle: float) -> str:
    cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    return ",".join(f"{value:.8f}" for value in ([[cos, sin], [-sin, cos]] @ axes).ravel().round(8) + 0)

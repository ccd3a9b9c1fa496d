"""One design and one load case as a shell model."""

from dataclasses import dataclass

import numpy as np

from ...models.batch import Array, scalar
from ...models.design import Design
from ...models.errors import InputError
from ...models.loads import split
from .loading import Loading, fittings, loading_of
from .mesh import Mesh
from .motions import Lever, Motion
from .panel_edges import edge_restraints
from .parts import Part, nodal_masses, parts_of
from .restraints import braces, supports


@dataclass(frozen=True, eq=False)
class ShellModel:
    """`points` is (nodes, 3), m; the mesh's grid comes first, and some of its points belong to no element."""

    design: Design
    case: str
    mesh: Mesh
    points: Array
    parts: list[Part]
    restraints: list[Motion]
    springs: list[Lever]
    held: Loading
    scaled: Loading

    @classmethod
    def of(cls, design: Design, case: str, across: int) -> "ShellModel":
        member, loads = design.member, design.cases[case]
        if np.any(member.nonlocal_mu):
            raise InputError("member.nonlocal_mu", "a shell model has no nonlocal elasticity; remove it to get a deck")
        mesh = Mesh.of(member, loads, across)
        parts, points = parts_of(mesh, scalar(design.of_case(case).settings.temperature))
        braced, springs = braces(mesh)
        restraints = [*(edge_restraints(mesh, member.skin) if member.skin else supports(mesh)), *braced]
        restraints += fittings(mesh, loads)
        masses = nodal_masses(parts, points)
        held, scaled = (loading_of(mesh, masses, part) for part in split(loads))
        return cls(design, case, mesh, points, parts, restraints, springs, held, scaled)

    @property
    def nodes(self) -> Array:
        """Those that belong to an element."""
        return np.unique(np.concatenate([part.nodes.ravel() for part in self.parts]))

    @property
    def element_count(self) -> int:
        return sum(part.nodes[..., 0].size for part in self.parts)

    @property
    def is_cured(self) -> bool:
        """Whether any ply is stressed before it is loaded."""
        return any(any(lamina.locked_in) for part in self.parts for lamina in part.stack)

    @property
    def levers(self) -> list[Lever]:
        return [*self.springs, *self.held.levers, *self.scaled.levers]

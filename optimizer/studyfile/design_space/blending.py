"""Gives each zone or bay a stack of its own, and ties those that must blend to one table of plies."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ...models.errors import InputError
from ..builders.laminates import METAL
from ..builders.materials import Materials
from ..builders.walls import WallPlan
from ..schema.values import CatalogueColumn, Choices
from .blended_group import Blend, Region
from .stack import Stack
from .stacking_table import Guide

# A ply that runs on into the next region is the same ply there.
_OF_A_PLY = ("fiber", METAL, "ply_thickness", "sheet_thickness")


@dataclass(frozen=True)
class Patch:
    """A zone or a bay as the file has it: its `name` in results, and its table's `key`."""

    name: str
    key: str
    plan: WallPlan


def must_blend(plan: WallPlan) -> bool:
    return any(layup.stack.rules.blended for layup in plan.layups.values())


class Blender:
    """`blends` are all that it has made. Walls whose stacks have one owner share them."""

    def __init__(self, materials: Materials) -> None:
        self._materials = materials
        self._stacks: dict[str, dict[str, Stack]] = {}
        self.blends: list[Blend] = []

    def tied(self, owner: str, kind: str, patches: Sequence[Patch], pairs: Sequence[tuple[int, int]]) -> list[WallPlan]:
        """The patches' plans with their new stacks. `pairs` are the places of those that touch."""
        plans = [patch.plan for patch in patches]
        pairs = [(i, j) for i, j in pairs if plans[i].layups and plans[j].layups]
        pairs = [(i, j) for i, j in pairs if must_blend(plans[i]) or must_blend(plans[j])]
        for i, j in pairs:
            self._require_same_plies(patches[i], patches[j])
        links = coo_array((np.ones(len(pairs)), np.array(pairs, dtype=int).reshape(-1, 2).T), (len(plans),) * 2)
        count, groups = connected_components(links, directed=False)
        for group in range(count):
            places = np.flatnonzero(groups == group).tolist()
            if plans[places[0]].layups and patches[places[0]].key not in self._stacks:
                own = tuple((places.index(i), places.index(j)) for i, j in pairs if i in places)
                self._tie(owner, kind, [patches[i] for i in places], own, count == 1)
        return [self._with_own_stacks(patch) for patch in patches]

    def _tie(
        self, owner: str, kind: str, patches: list[Patch], pairs: tuple[tuple[int, int], ...], is_all: bool
    ) -> None:
        sharing: dict[Hashable, list[tuple[str, Stack]]] = {}
        for patch in patches:
            for layup in patch.plan.layups.values():
                if layup.stack.choosing[1]:
                    sharing.setdefault(_outline(layup.stack), []).append((patch.key, layup.stack))
        guides = {
            outline: _guide(owner if is_all and len(sharing) == 1 else own[0][0], [s for _, s in own], bool(pairs))
            for outline, own in sharing.items()
        }
        regions: list[Region] = []
        stand_ins: dict[str, set[object]] = {}
        for patch in patches:
            self._stacks[patch.key] = stacks = {
                text: replace(layup.stack, owner=patch.key, guide=guides.get(_outline(layup.stack)))
                for text, layup in patch.plan.layups.items()
            }
            given = patch.plan.keys["layup"]
            if isinstance(given, CatalogueColumn):
                raise InputError("catalogue", "cannot set a lay-up that is blended; give the lay-ups as choices")
            regions.append(Region(patch.name, tuple(stacks.values()), given if isinstance(given, Choices) else None))
            stand_ins |= self._ply_keys(patch)
        meant = {None: stand_ins.get("fiber", ()), METAL: stand_ins.get(METAL, ())}
        known = {name: value for name, values in meant.items() for value in values if isinstance(value, str)}
        self.blends.append(Blend(owner, kind, tuple(regions), pairs, known))

    def _with_own_stacks(self, patch: Patch) -> WallPlan:
        layups = patch.plan.layups.items()
        return replace(patch.plan, layups={t: replace(y, stack=self._stacks[patch.key][t]) for t, y in layups})

    def _ply_keys(self, patch: Patch) -> dict[str, set[object]]:
        """What the plies and sheets of its lay-ups are made of, and how thick they are."""
        found: dict[str, set[object]] = {}
        for keys in (layup.keys for layup in patch.plan.layups.values()):
            for key in filter(keys.__contains__, _OF_A_PLY):
                value = keys[key]
                found.setdefault(key, set()).add(self._materials.find(value, key) if isinstance(value, str) else value)
        return found

    def _require_same_plies(self, first: Patch, second: Patch) -> None:
        for patch in (first, second):
            if any("thickness" in layup.keys for layup in patch.plan.layups.values()):
                raise InputError(
                    f"{patch.key}.thickness",
                    "shares one thickness out among the plies, so none could run on into a blended neighbour; "
                    "give ply_thickness and sheet_thickness instead",
                )
        ours, theirs = self._ply_keys(first), self._ply_keys(second)
        for key in _OF_A_PLY:
            if key in ours and key in theirs and len(ours[key] | theirs[key]) > 1:
                raise InputError(
                    f"{second.key}.{key}",
                    f"differs from that of {first.key}, whose plies run on into it; give both the same, "
                    "or leave rules.blended out",
                )


def _outline(stack: Stack) -> Hashable:
    """Equal for stacks that differ only in how many free plies they have, and so can share a table."""
    template = stack.template
    materials = frozenset(slot.free_material for slot in template.slots if slot.ply is None)
    return stack.frame, tuple(stack.options.values()), materials, template.symmetric or stack.folded


def _guide(owner: str, stacks: list[Stack], has_neighbours: bool) -> Guide:
    """With no neighbours, the order of the drops does not matter."""
    first, size = stacks[0], max(stack.choosing[1] for stack in stacks)
    lead, trail = first.frame
    has_far_face = not (trail or first.template.symmetric or first.folded)
    kept = tuple(dict.fromkeys([0] * (not lead) + [size - 1] * has_far_face))
    least = min(stack.choosing[0] for stack in stacks) if has_neighbours else size
    return Guide(owner, tuple(first.options), size, max(least, len(kept)), kept if has_neighbours else ())

"""The designs that a search may propose: within the rules, and each only once."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from ...models.batch import Array
from ...models.errors import InputError
from ...studyfile.design_space.variables import Space
from ...studyfile.study import Study
from ..operators.blending import free_plies
from ..operators.stacking import FreePlies
from .encoding import Genome
from .fingerprints import Fingerprints, hashed

_REPAIR_ROUNDS = 6  # a child is a move or two from a stack that keeps the rules


class Domain:
    """`seen` holds the fingerprint of every design proposed so far."""

    def __init__(
        self, space: Space, stacks: Sequence[FreePlies] = (), fingerprints: Callable[[Array], Array] = hashed
    ) -> None:
        self.genome, self._fingerprints = Genome(space), fingerprints
        self.stacks = [stack for stack in stacks if len(stack.columns)]
        self.seen: set[int] = set()

    @classmethod
    def of(cls, study: Study) -> "Domain":
        """Refuses a study with nothing to search, or with rules that no lay-up can meet."""
        if not len(study.space):
            raise InputError("", "nothing in this file is free; give a value a range, or use `critload analyze`")
        stacks = free_plies(study)
        for stack in stacks:
            stack.require_possible()
        return cls(study.space, stacks, Fingerprints(study))

    def fingerprints(self, x: Array) -> Array:
        return self._fingerprints(x) if len(x) else np.zeros(0, dtype=np.uint64)

    def random(self, count: int, rng: np.random.Generator) -> Array:
        genes = self.genome.random(count, rng)
        for stack in self.stacks:
            own, mended = stack.repaired(genes[:, stack.columns].astype(int), rng, _REPAIR_ROUNDS + stack.plies)
            if not mended.all():
                own[~mended] = rng.choice(stack.examples, np.sum(~mended))
            genes[:, stack.columns] = own
        return genes

    def repaired(self, genes: Array, rng: np.random.Generator) -> Array:
        """Those that could be brought within the rules."""
        for stack in self.stacks:
            genes[:, stack.columns], mended = stack.repaired(genes[:, stack.columns].astype(int), rng, _REPAIR_ROUNDS)
            genes = genes[mended]
        return genes

    def unseen(self, x: Array) -> Array:
        """The places of the designs that are new, and of equal ones the first."""
        prints, places = np.unique(self.fingerprints(x), return_index=True)
        return np.sort(places[[fingerprint not in self.seen for fingerprint in prints.tolist()]])

    def claim(self, x: Array, most: int) -> tuple[Array, Array]:
        """The places and fingerprints of the first designs that are new, which then count as seen."""
        prints = self.fingerprints(x)
        places: list[int] = []
        for place, fingerprint in enumerate(prints.tolist()):
            if fingerprint not in self.seen and len(places) < most:
                self.seen.add(fingerprint)
                places.append(place)
        return np.array(places, dtype=int), prints[places]

    def listed(self, most: int) -> Array | None:
        """Every design within the rules, if there are at most so many."""
        counts = self.genome.counts
        plain = np.setdiff1d(np.arange(len(counts)), [column for stack in self.stacks for column in stack.columns])
        if len(self.genome.real) or math.prod(counts[plain].tolist()) > most:
            return None
        parts = [([column], np.arange(counts[column])[:, None]) for column in plain]
        for stack in self.stacks:
            if stack.allowed is None:
                return None
            parts.append((stack.columns.tolist(), stack.allowed))
        sizes = [len(options) for _, options in parts]
        if math.prod(sizes) > most:
            return None
        genes = np.zeros((math.prod(sizes), len(counts)))
        stride = len(genes)
        for columns, options in parts:
            stride //= len(options)
            genes[:, columns] = options[np.arange(len(genes)) // stride % len(options)]
        return self.genome.decode(genes)

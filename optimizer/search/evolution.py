"""critload's sampler: a population that proposes whole generations, with a gradient polish running beside it."""

from dataclasses import dataclass

import numpy as np

from ..models.batch import Array
from . import selection
from .domain import Domain
from .fingerprints import hashed
from .polish import Polish
from .scores import LIMIT, Layout
from .variation import offspring

_TRIES = 7
_GAIN = 1e-6
_STEPS = 25
_STEPS_ON_FRONT = 4
_REMEMBERED = 200


@dataclass(frozen=True, eq=False)
class Proposal:
    """Designs `x` with their genes. It opens with each polish's design and its `probes`."""

    x: Array
    genes: Array
    fingerprints: Array
    probes: Array


class Evolution:
    """The population is `genes` with one row each in `rows`: its scores, then anything the caller adds.

    With `restarts`, a population that has stopped improving makes way for a new one.
    """

    def __init__(self, domain: Domain, layout: Layout, restarts: bool = True) -> None:
        self.domain, self.layout, self.restarts = domain, layout, restarts
        self.real, self.has_front = domain.genome.real, len(layout.signs) > 1
        self.genes, self.rows = np.zeros((0, len(domain.genome.counts))), np.zeros((0, len(layout.owners)))
        self.polishes: list[Polish] = []
        self.multipliers = np.zeros(len(layout.owners))
        self.hessian = np.zeros((0, 0))
        self.polished: dict[int, float] = {}
        self.leading = self.idle = 0
        self.record = np.full(2, np.inf)

    @property
    def scores(self) -> Array:
        return self.rows[:, : len(self.layout.owners)]

    def ask(self, count: int, rng: np.random.Generator) -> Proposal:
        """About `count` new designs besides the polishes'; none once no new design can be found."""
        domain, block = self.domain, 1 + len(self.real)
        self._start_polishes(rng)
        tuned = np.concatenate([self.genes[:0], *(polish.designs(self.real, rng) for polish in self.polishes)])
        parts: list[tuple[Array, Array, Array]] = []
        for reach in range(_TRIES):
            genes = np.concatenate([tuned, self._children(int(count * 1.5 * 1.6**reach), rng, reach)])
            x = domain.genome.decode(genes)
            places, prints = domain.claim(x, len(tuned) + count - sum(len(part[0]) for part in parts))
            if len(tuned) and (len(places) < len(tuned) or places[len(tuned) - 1] != len(tuned) - 1):
                # A polish has stepped onto a known design, and has nothing more to find.
                self._retire(self.polishes)
                self.polishes = []
                domain.seen.difference_update(prints[places < len(tuned)].tolist())
                places, prints = places[places >= len(tuned)], prints[places >= len(tuned)]
            parts.append((x[places], genes[places], prints))
            tuned = tuned[:0]
            if sum(len(part[0]) for part in parts) >= block * len(self.polishes) + 0.6 * count:
                break
        x, genes, prints = map(np.concatenate, zip(*parts, strict=True))
        place = np.arange(len(x))
        return Proposal(x, genes, prints, (place < block * len(self.polishes)) & (place % block > 0))

    def tell(self, proposal: Proposal, rows: Array) -> None:
        """A row with NaN among its scores is a design that failed."""
        block, scores = 1 + len(self.real), rows[:, : len(self.layout.owners)]
        advanced = [
            polish.advanced(proposal.genes[i * block :][:block], scores[i * block :][:block], self.real, self.layout)
            for i, polish in enumerate(self.polishes)
        ]
        if advanced and not self.has_front and advanced[0].values is not None:
            self.multipliers, self.hessian = advanced[0].multipliers, advanced[0].hessian
        self.polishes = [polish for polish in advanced if polish.steps_left]
        self.admit(proposal.genes[~proposal.probes], rows[~proposal.probes])
        self._retire([polish for polish in advanced if not polish.steps_left])
        if self.restarts and not self.has_front and len(self.genes):
            self._restart_if_stuck(len(rows))

    def admit(self, genes: Array, rows: Array) -> None:
        """Adds designs, and keeps the best."""
        solved = ~np.isnan(rows[:, : len(self.layout.owners)]).any(axis=1)
        self.genes = np.concatenate([self.genes, genes[solved]])
        self.rows = np.concatenate([self.rows.reshape(-1, rows.shape[1]), rows[solved]])
        if self.has_front:
            kept, self.leading = selection.best_for_a_front(self.layout, self.scores)
        else:
            mixed = 0 < len(self.real) < self.genes.shape[1]
            families = self._families(self.genes) if mixed else None
            kept = selection.best_for_one_goal(self.layout, self.scores, self.multipliers, families, self.idle)
        self.genes, self.rows = self.genes[kept], self.rows[kept]

    def forget(self) -> None:
        """Empties the population."""
        self.genes, self.rows, self.polishes, self.polished = self.genes[:0], self.rows[:0], [], {}
        self.idle, self.record = 0, np.full(2, np.inf)

    def _children(self, count: int, rng: np.random.Generator, reach: int) -> Array:
        if len(self.genes) < 2 or reach == _TRIES - 1:
            return self.domain.random(count, rng)
        if self.has_front:
            pairs = selection.neighbouring_pairs(
                self.layout.plotted(self.layout.goals(self.scores)), self.leading, count, rng
            )
        else:
            pairs = selection.ranked_pairs(len(self.genes), count, rng)
        children = offspring(self.domain, self.genes[pairs[0]], self.genes[pairs[1]], self.genes, rng, reach)
        return self.domain.repaired(children, rng)

    def _families(self, genes: Array) -> Array:
        return hashed(np.delete(genes, self.real, axis=1))

    def _start_polishes(self, rng: np.random.Generator) -> None:
        if not len(self.real) or not len(self.genes):
            return
        if self.has_front:
            self.polishes += [self._polish_on_front(rng) for _ in range(2 - len(self.polishes))]
            return
        merits = selection.merit(self.layout, self.scores, self.multipliers)
        families = self._families(self.genes).tolist()
        for place in np.argsort(merits, kind="stable")[:6].tolist():
            if self.polishes:
                # A running polish moves over to a better family, unless it is about to win that back.
                (polish,) = self.polishes
                own = self._families(polish.genes[None])[0]
                ahead = min((m for m, family in zip(merits, families, strict=True) if family == own), default=np.inf)
                if merits[place] > ahead - max(polish.promised, 1e-4):
                    return
            if merits[place] < self.polished.get(families[place], np.inf) - 100 * _GAIN:
                pieces = len(self.multipliers)
                hessian = self.hessian if self.hessian.size else None
                self.polishes = [
                    Polish.start(self.genes[place], self.real, np.ones(pieces), np.zeros(pieces), _STEPS, hessian)
                ]
                return

    def _polish_on_front(self, rng: np.random.Generator) -> Polish:
        """Pushes one design straight at the front, or one end of the front further out."""
        goals, owners = self.layout.goals(self.scores[: self.leading]), self.layout.owners
        span = np.maximum(np.ptp(goals, axis=0), 0.1)
        place, aim = int(rng.integers(len(goals))), np.zeros(goals.shape[1])
        if rng.random() < 2 / (2 + len(self.polished)) ** 0.7:
            goal = int(rng.integers(len(aim)))
            place, aim[np.arange(len(aim)) != goal] = int(goals[:, goal].argmin()), 4
        scale = np.where(owners == LIMIT, 1, span.mean() / span[owners])
        shift = np.where(owners == LIMIT, 0, -scale * goals[place, owners] - aim[owners])
        return Polish.start(self.genes[place], self.real, scale, shift, _STEPS_ON_FRONT)

    def _retire(self, polishes: list[Polish]) -> None:
        """Notes how good each one's family is now, so that it is polished again only if it gets better."""
        for polish in polishes:
            family = self._families(polish.genes[None])[0]
            if self.has_front:
                family, best = len(self.polished), 0.0
            else:
                own = self._families(self.genes) == family
                best = selection.merit(self.layout, self.scores[own], self.multipliers).min(initial=np.inf)
            self.polished = dict([*self.polished.items(), (int(family), float(best))][-_REMEMBERED:])

    def _restart_if_stuck(self, trials: int) -> None:
        best = selection.standing(self.layout, self.scores)
        if np.any(best < self.record - _GAIN):
            self.idle, self.record = 0, best
            return
        # Large generations count as small ones, or a population would never get many of them.
        self.idle += min(trials, 64)
        if self.idle > 200 + 25 * self.genes.shape[1]:
            self.forget()

    def state(self) -> dict[str, Array]:
        state = {name: np.asarray(getattr(self, name)) for name in _STATE}
        state |= {
            "families": np.array(list(self.polished), dtype=np.uint64),
            "merits": np.array(list(self.polished.values())),
        }
        return state | {
            f"polish{i}.{key}": array for i, p in enumerate(self.polishes) for key, array in p.arrays().items()
        }

    def restore(self, state: dict[str, Array]) -> None:
        for name in _STATE:
            setattr(self, name, state[name] if state[name].ndim else state[name].item())
        self.polished = dict(zip(state["families"].tolist(), state["merits"].tolist(), strict=True))
        parts = (section(state, f"polish{i}") for i in range(2))
        self.polishes = [Polish.from_arrays(part) for part in parts if part]


_STATE = ("genes", "rows", "multipliers", "hessian", "leading", "idle", "record")


def section(state: dict[str, Array], name: str) -> dict[str, Array]:
    """The arrays under "name."."""
    return {key.removeprefix(f"{name}."): array for key, array in state.items() if key.startswith(f"{name}.")}

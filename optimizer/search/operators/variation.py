"""Two-point crossover and mutation for discrete genes; differential evolution (Storn and Price 1997) for numbers."""

import numpy as np

from ...models.batch import Array
from ..design_space.domain import Domain


def offspring(
    domain: Domain, parents: Array, mates: Array, others: Array, rng: np.random.Generator, reach: int
) -> Array:
    """One child for each row of the genes `parents` and `mates`. `others` is the whole population.

    A child changes its parent's numbers, its choices, or both; `reach` adds moves when the near ones are used up.
    """
    genome, count = domain.genome, len(parents)
    # The ranks in a table of plies are whole numbers, but only the table's own moves make sense of them.
    of_plies = [column for stack in domain.stacks for column in stack.columns[: stack.plies]]
    numeric = np.r_[genome.real, np.setdiff1d(genome.stepped, of_plies)]
    discrete = np.flatnonzero(genome.counts > 1)
    kind = rng.random(count)
    # Where there are choices, most children keep the continuous values, which are the local search's to tune.
    numbers_share = 0.0 if not len(numeric) else 1.0 if not len(discrete) else 0.45 if len(genome.real) else 0.3
    changes_numbers = kind < numbers_share
    changes_choices = kind >= 0.7 * numbers_share
    children = parents.copy()
    if len(numeric):
        moved = _moved_numbers(parents[:, numeric], mates[:, numeric], others[:, numeric], genome.top[numeric], rng)
        children[:, numeric] = np.where(changes_numbers[:, None], moved, parents[:, numeric])
        children[:, genome.stepped] = np.rint(children[:, genome.stepped])
    if not len(discrete):
        return children
    crossed = changes_choices & (rng.random(count) < 0.3)
    children[:, discrete] = np.where(
        crossed[:, None] & _segment(count, len(discrete), rng), mates[:, discrete], children[:, discrete]
    )
    moves = changes_choices * (rng.geometric(0.65, count) - crossed * (rng.random(count) < 0.7)) + rng.integers(
        reach + 1, size=count
    )
    for done in range(min(moves.max(), 3 + reach)):
        rows = np.flatnonzero(moves > done)
        children[rows] = _one_move(domain, children[rows], rng.choice(discrete, len(rows)), rng)
    return children


def _moved_numbers(parents: Array, mates: Array, others: Array, top: Array, rng: np.random.Generator) -> Array:
    """Along the line to the mate, by a difference within the population, or at random on any scale."""
    count, size = parents.shape
    kind, amount = rng.random((2, count, 1))
    first, second = others[rng.integers(len(others), size=(2, count))]
    along = (1.6 * amount - 0.3) * (mates - parents)
    differential = (0.3 + 0.6 * amount) * (mates - parents + first - second)
    some = (rng.random((count, size)) < 1 / size) | (np.arange(size) == rng.integers(size, size=(count, 1)))
    random = some * rng.standard_normal((count, size)) * np.maximum(top * 0.6 * 0.03**amount, 0.7 * (top > 1))
    return np.asarray(
        np.clip(parents + np.where(kind < 0.35, along, np.where(kind < 0.65, differential, random)), 0, top)
    )


def _segment(count: int, size: int, rng: np.random.Generator) -> Array:
    start, stop = np.sort(rng.integers(size + 1, size=(2, count, 1)), axis=0)
    return np.asarray((np.arange(size) >= start) & (np.arange(size) <= stop))


def _one_move(domain: Domain, genes: Array, columns: Array, rng: np.random.Generator) -> Array:
    """In each row, a ply move if its column is a ply's, else a new value for that column."""
    genome, plain = domain.genome, np.ones(len(genes), dtype=bool)
    for stack in domain.stacks:
        rows = np.flatnonzero((columns[:, None] == stack.columns[: stack.plies]).any(axis=1))
        genes[rows[:, None], stack.columns] = stack.moved(genes[rows[:, None], stack.columns].astype(int), rng)
        plain[rows] = False
    rows, columns = np.flatnonzero(plain), columns[plain]
    now, counts = genes[rows, columns], genome.counts[columns]
    step = rng.choice([-1, 1], len(rows))
    neighbour = np.where((now + step < 0) | (now + step >= counts), now - step, now + step)
    near = (columns[:, None] == genome.stepped).any(axis=1) & (rng.random(len(rows)) < 0.85)
    genes[rows, columns] = np.where(near, neighbour, (now + rng.integers(1, counts)) % counts)
    return genes

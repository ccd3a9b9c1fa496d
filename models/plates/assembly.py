"""Assembles quadratic forms over the unknowns, which are (splines, size): one section's after another."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Protocol

import numpy as np
from numpy.lib.stride_tricks import as_strided
from scipy.sparse import csr_array

from ..batch import Array
from ..sparse import Entries, Matrix, Ordering
from .splines import DEGREE, POINTS, SUPPORT, Splines

# A rigid restraint is a spring this much stiffer than what it holds: it errs on the soft side by under 0.01 %.
_RIGID = 1e4
# Below this many unknowns a section, no other ordering can be narrower.
_NARROW_SECTION = 60


@dataclass(frozen=True, eq=False)
class Terms:
    """Quantities on some strips, each a derivative along the member times a function across it.

    `orders` (terms,) are those derivatives. `shapes` is (terms, strips, s, parts, columns), and `columns`
    (strips, columns). Values at the places s run through one strip after another.
    """

    orders: Sequence[int]
    shapes: Array
    columns: Array

    @classmethod
    def used(cls, orders: Sequence[int], shapes: Array, columns: Array) -> "Terms":
        """Without the columns that move nothing."""
        moves = shapes.any(axis=(0, 2, 3))
        kept = np.argsort(~moves, axis=1, kind="stable")[:, : moves.sum(axis=1).max()]
        return cls(
            orders, np.take_along_axis(shapes, kept[None, :, None, None], 4), np.take_along_axis(columns, kept, 1)
        )

    def values(self, along: Array) -> Array:
        """(terms, parts, xi, s), from the section's unknowns and their derivatives, (derivative, xi, size)."""
        terms, strips, places, parts, _ = self.shapes.shape
        found = np.empty((terms, parts, along.shape[1], strips, places))
        gathered = {order: along[order][:, self.columns].swapaxes(0, 1) for order in set(self.orders)}
        for term, order in enumerate(self.orders):
            np.matmul(gathered[order], self._by_column[term], out=found[term].swapaxes(1, 2))
        return found.reshape(terms, parts, along.shape[1], -1)

    @cached_property
    def _by_column(self) -> Array:
        return np.ascontiguousarray(self.shapes.transpose(0, 3, 1, 4, 2))

    @cached_property
    def outer(self) -> Array:
        """Each two terms' functions multiplied, (terms, terms, strips, s, columns²)."""
        products = self.shapes.swapaxes(3, 4)[:, None] @ self.shapes
        return np.asarray(products.reshape(*products.shape[:4], -1))


@dataclass(frozen=True, eq=False)
class Rows:
    """Linear forms in the unknowns: `values` times the flat `unknowns`, summed over each row."""

    values: Array
    unknowns: Array

    def __sub__(self, other: "Rows") -> "Rows":
        return Rows(np.hstack([self.values, -other.values]), np.hstack([self.unknowns, other.unknowns]))

    def __getitem__(self, rows: Array | slice) -> "Rows":
        return Rows(self.values[rows], self.unknowns[rows])

    def of(self, coefficients: Array) -> Array:
        return np.asarray((self.values * coefficients.ravel()[self.unknowns]).sum(axis=1))


@dataclass(frozen=True, eq=False)
class Unknowns:
    """`across` (size,) is about where along y each of a section's unknowns acts."""

    splines: Splines
    across: Array

    @property
    def size(self) -> int:
        return len(self.across)

    def rows(self, xi: Array | float, columns: Array, values: Array, slopes: Array | None = None) -> Rows:
        """Forms at x/L = xi in the section's unknowns and their slopes; each of the three is (rows, columns)."""
        first, along = self.splines.local(np.atleast_1d(xi))
        sloped = along if slopes is None else self.splines.local(np.atleast_1d(xi), 1)[1]
        near = np.flatnonzero((along != 0).any(axis=0) | (sloped != 0).any(axis=0))
        rows = along[:, near, None] * values[:, None]
        if slopes is not None:
            rows += sloped[:, near, None] * slopes[:, None]
        unknowns = np.empty(rows.shape, dtype=np.int32)
        np.add(((first[:, None] + near) * self.size)[:, :, None], columns[:, None], out=unknowns)
        return Rows(*(own.reshape(len(rows), -1) for own in (rows, unknowns)))

    def spread(self, rows: Rows, forces: Array) -> Array:
        """The load vector of a force along each row, (splines, size)."""
        shares = (rows.values * forces[:, None]).ravel()
        return np.bincount(rows.unknowns.ravel(), shares, self.splines.count * self.size).reshape(-1, self.size)


class Forms(Protocol):
    """What a wall adds its energy to."""

    def add(self, terms: Terms, left: Array, right: Array) -> None: ...


class Builder:
    """Collects the entries of one matrix. Without an `ordering`, it finds the best one for them."""

    def __init__(self, unknowns: Unknowns, ordering: Ordering | None = None) -> None:
        self.unknowns, self._ordering = unknowns, ordering
        self._pairs: list[Array] = []
        self._bands: list[Array] = []
        self._loose: list[tuple[Array, Array, Array]] = []
        self.springs: list[tuple[Rows, Array]] = []

    def add(self, terms: Terms, left: Array, right: Array) -> None:
        """Adds ∫ Σ_k (left_k · terms)(right_k · terms); both are (k, terms, xi, s), with the weights in s included.

        Their axis xi has one entry where nothing varies along the member.
        """
        self.add_products(terms, np.einsum("kixs,kjxs->ijxs", left, right))

    def add_products(self, terms: Terms, weights: Array) -> None:
        """Adds ∫ Σ weights_ij · term_i · term_j, for weights (terms, terms, xi, s)."""
        splines, (_, strips, places, _, width) = self.unknowns.splines, terms.shapes.shape
        pairs = sorted(
            (terms.orders[i], terms.orders[j], i, j) for i, j in np.argwhere(weights.any(axis=(2, 3))).tolist()
        )
        if not pairs:
            return
        a, b, i, j = np.array(pairs).T
        outer = terms.outer[i, j]
        if weights.shape[2] == 1:
            by_pair = (weights[i, j].reshape(len(i), strips, 1, places) @ outer).reshape(len(i), -1)
            summed = by_pair.T @ splines.integrals[a, b]
        else:
            along = self._along(weights[i, j], list(zip(a.tolist(), b.tolist(), strict=True)))
            along = along.reshape(-1, len(i), strips, places).transpose(2, 1, 3, 0).reshape(strips, len(i) * places, -1)
            summed = outer.transpose(1, 3, 0, 2).reshape(strips, width * width, -1) @ along
        summed = summed.reshape(strips * width * width, -1)
        kept = np.flatnonzero(summed.any(axis=1))
        self._pairs.append((terms.columns[:, :, None] * self.unknowns.size + terms.columns[:, None]).ravel()[kept])
        self._bands.append(summed[kept])

    def _along(self, weights: Array, orders: list[tuple[int, int]]) -> Array:
        """∫ weights (pairs, xi, s) times two splines' derivatives: (count, SUPPORT, pairs · s)."""
        splines, places = self.unknowns.splines, weights.shape[2]
        padded = np.zeros((weights.shape[1] + 2 * DEGREE * POINTS, len(weights), places))
        padded[DEGREE * POINTS : -DEGREE * POINTS] = weights.swapaxes(0, 1)
        step, shape = padded.strides[0], (splines.count, SUPPORT * POINTS, padded[0].size)
        windows = as_strided(padded, shape, (POINTS * step, step, padded.itemsize))
        along, start = np.empty((splines.count, SUPPORT, padded[0].size)), 0
        for pair, same in groupby(orders):
            part = slice(start, start := start + places * len(list(same)))
            np.matmul(splines.products[pair], windows[:, :, part], out=along[:, :, part])
        return along

    def add_springs(self, rows: Rows, stiffness: Array | float) -> None:
        """Adds Σ stiffness · (row · unknowns)²."""
        self.springs.append((rows, np.broadcast_to(stiffness, len(rows.values))))

    def hold(self, rows: Rows, stiffness: Array | float = np.inf) -> Array:
        """Adds springs that are no stiffer than rigid, once the walls are in. Returns their stiffnesses."""
        flexibility = (rows.values**2 / self._diagonal[rows.unknowns]).sum(axis=1)
        # A row that is only rounding must hold nothing.
        sizes = np.abs(rows.values).max(axis=1, initial=0)
        real = sizes > 1e-9 * sizes.max(initial=0)
        springs = np.minimum(real * _RIGID / np.where(real, flexibility, 1), stiffness)
        self.add_springs(rows, springs)
        return np.asarray(springs)

    def add_block(self, unknowns: Array, block: Array) -> None:
        """A full symmetric matrix on some flat unknowns."""
        i, j = np.triu_indices(len(unknowns))
        self._loose.append((unknowns[i], unknowns[j], block[i, j] * np.where(i == j, 0.5, 1)))

    @cached_property
    def _diagonal(self) -> Array:
        size = self.unknowns.size
        diagonal = np.zeros((size, self.unknowns.splines.count))
        for pairs, bands in zip(self._pairs, self._bands, strict=True):
            own = pairs % (size + 1) == 0
            np.add.at(diagonal, pairs[own] // size, bands[own, ::SUPPORT])
        return diagonal.T.ravel()

    def matrix(self) -> Matrix:
        size, count = self.unknowns.size, self.unknowns.splines.count
        loose = [*self._loose, self._spring_entries()]
        pairs, bands = self._merged()
        if self._ordering is None:
            self._ordering = Ordering(count * size)
            if size > _NARROW_SECTION:
                coupled = np.concatenate([pairs, *(rows % size * size + columns % size for rows, columns, _ in loose)])
                self._ordering = Ordering.narrowest(
                    count, self.unknowns.across, np.array(np.divmod(coupled, size)), SUPPORT
                )
        first = np.arange(count, dtype=np.int32).repeat(SUPPORT)
        second = np.minimum(first + np.tile(np.arange(SUPPORT, dtype=np.int32), count), count - 1)
        whole = bands.size
        rows, columns, values = (
            np.empty(whole + sum(len(part[0]) for part in loose), dtype) for dtype in (np.int32, np.int32, float)
        )
        # Spline by spline, so that the band is filled in the order in which it is stored.
        table = values[:whole].reshape(bands.shape[::-1])
        table[:] = bands.T
        table[::SUPPORT] /= 2
        del bands
        for places, spline, own in zip((columns, rows), (first, second), np.divmod(pairs, size), strict=True):
            np.add((spline * size)[:, None], own, out=places[:whole].reshape(table.shape))
        for entries, *parts in zip((rows, columns, values), *loose, strict=True):
            entries[whole:] = np.concatenate(parts)
        return Matrix(((1.0, Entries(rows, columns, values, self._ordering)),))

    def _merged(self) -> tuple[Array, Array]:
        """Each pair of a section's unknowns once, with its entries along the member, (pairs, count · SUPPORT)."""
        if not self._pairs:
            return np.zeros(0, dtype=np.int32), np.zeros((0, self.unknowns.splines.count * SUPPORT))
        pairs, which = np.unique(np.concatenate(self._pairs), return_inverse=True)
        adding = csr_array((np.ones(len(which)), which, np.arange(len(which) + 1)), (len(which), len(pairs)))
        return pairs.astype(np.int32), adding.T @ np.concatenate(self._bands)

    def _spring_entries(self) -> tuple[Array, Array, Array]:
        if not self.springs:
            return np.zeros(0, dtype=np.int32), np.zeros(0, dtype=np.int32), np.zeros(0)
        kept = [rows.values != 0 for rows, _ in self.springs]
        values = np.concatenate([rows.values[own] for (rows, _), own in zip(self.springs, kept, strict=True)])
        unknowns = np.concatenate([rows.unknowns[own] for (rows, _), own in zip(self.springs, kept, strict=True)])
        lengths = np.concatenate([own.sum(axis=1) for own in kept])
        layout = unknowns, np.r_[0, np.cumsum(lengths)]
        shape = len(lengths), self.unknowns.splines.count * self.unknowns.size
        stiffness = np.concatenate([springs for _, springs in self.springs]).repeat(lengths)
        product = (csr_array((values, *layout), shape).T @ csr_array((values * stiffness / 2, *layout), shape)).tocoo()
        return product.row, product.col, product.data

"""Assembles quadratic forms into LAPACK's banded storage, one section's unknowns after another."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, product

import numpy as np
from numpy.lib.stride_tricks import as_strided

from ..batch import Array
from .splines import DEGREE, POINTS, SUPPORT, Splines


@dataclass(frozen=True, eq=False)
class Terms:
    """Quantities that are each a derivative along the member times a function across it.

    `orders` (terms,) are those derivatives, ascending. `shapes` is (terms, s, parts, columns).
    """

    orders: Sequence[int]
    shapes: Array
    columns: Array

    def values(self, along: Sequence[Array]) -> Array:
        """(terms, parts, xi, s), from the section's unknowns and their derivatives, each (xi, size)."""
        pairs = zip(self.orders, self.shapes, strict=True)
        return np.array([along[order][:, self.columns] @ shape.transpose(1, 2, 0) for order, shape in pairs])


class BandBuilder:
    def __init__(self, splines: Splines, size: int) -> None:
        self.splines, self.size = splines, size
        # [column's unknown, row's unknown, column's spline, row's spline less column's]
        self.blocks = np.zeros((size, size, splines.count, SUPPORT))

    def add(self, terms: Terms, left: Array, right: Array) -> None:
        """Adds ∫ Σ_k (left_k · terms)(right_k · terms); both are (k, terms, xi, s), with the weights in s included."""
        count, across = self.splines.count, left.shape[3]
        groups, start = [], 0
        for order, same in groupby(terms.orders):
            stop = start + len(list(same))
            groups.append((order, slice(start, stop)))
            start = stop
        used = terms.shapes.any(axis=(0, 1, 2))
        shapes, columns = terms.shapes[..., used], terms.columns[used]
        pairs = np.einsum("kixs,kjxs->ijxs", left, right)
        along = np.empty((count, SUPPORT, pairs.shape[0] ** 2 * across))
        outer, start = [], 0
        for (a, first), (b, second) in product(groups, groups):
            part = pairs[first, second].transpose(2, 0, 1, 3)
            padded = np.zeros((len(part) + 2 * DEGREE * POINTS, *part.shape[1:]))
            padded[DEGREE * POINTS : -DEGREE * POINTS] = part
            width, step = part[0].size, padded.strides[0]
            windows = as_strided(padded, (count, SUPPORT * POINTS, width), (POINTS * step, step, padded.itemsize))
            np.matmul(self.splines.products[a, b], windows, out=along[:, :, start : start + width])
            outer.append(np.einsum("ispc,jspd->ijscd", shapes[first], shapes[second]).reshape(width, -1))
            start += width
        summed = np.concatenate(outer).T @ along.reshape(count * SUPPORT, -1).T
        self.blocks[columns[:, None], columns] += summed.reshape(len(columns), len(columns), count, SUPPORT)

    def add_springs(self, first: int, rows: Array, stiffness: Array | float) -> None:
        """Adds Σ stiffness · (row · unknowns)². `rows` is (springs, splines from `first` on, size)."""
        flat = rows.reshape(len(rows), rows.shape[1] * self.size)
        matrix = ((flat.T * stiffness) @ flat).reshape(rows.shape[1], self.size, rows.shape[1], self.size)
        for i in range(rows.shape[1]):
            self.blocks[:, :, first + i, : rows.shape[1] - i] += matrix[i, :, i:].transpose(0, 2, 1)

    def largest_diagonal(self, spline: int) -> float:
        return float(self.blocks[:, :, spline, 0].diagonal().max())

    def band(self) -> Array:
        """The lower band, (bandwidth + 1, unknowns), in Fortran order."""
        size, count = self.size, self.splines.count
        rows = SUPPORT * size + 1
        storage = np.zeros(count * size * rows)
        item = storage.itemsize
        # Each column starts on the diagonal, so within a block the columns are skewed by one.
        view = as_strided(
            storage, (count, size, SUPPORT, size), (size * rows * item, (rows - 1) * item, size * item, item)
        )
        for a in range(size):
            view[:, a] = self.blocks[a].transpose(1, 2, 0)
            view[:, a, 0, :a] = 0
        return storage.reshape(count * size, rows).T

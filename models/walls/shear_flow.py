"""How far a layered wall gives way to a transverse shear force."""

import numpy as np

from ..batch import Array

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(3)


def layered_flexibility(thicknesses: Array, modulus: Array, shear_modulus: Array) -> Array:
    """Shear strain per shear force, m/N. The arguments broadcast, with the layers on their last axis.

    The stress is the one that balances cylindrical bending, so a soft core counts for more than its share.
    """
    centres = np.cumsum(thicknesses, axis=-1) - thicknesses / 2
    stretching = modulus * thicknesses
    centres = centres - np.sum(stretching * centres, axis=-1, keepdims=True) / stretching.sum(axis=-1, keepdims=True)
    bending = np.sum(stretching * (centres**2 + thicknesses**2 / 12), axis=-1)
    # In each layer the stress is the parabola `peak` + modulus z² / 2.
    peak = np.cumsum(stretching * centres, axis=-1) - modulus * (centres + thicknesses / 2) ** 2 / 2
    squares = sum(
        weight / 2 * (peak + modulus * (centres + node * thicknesses / 2) ** 2 / 2) ** 2
        for node, weight in zip(_NODES, _WEIGHTS, strict=True)
    )
    return np.asarray(np.sum(squares * thicknesses / shear_modulus, axis=-1) / bending**2)

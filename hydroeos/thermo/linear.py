"""Many small linear systems at once, with the points along the last axis."""

import numpy as np

from hydroeos.thermo.jet import Array


def solve(matrix: Array, right: Array) -> tuple[Array, Array]:
    """x with matrix x = right, for shapes (k, k, points) and (k, columns, points); and the determinant.

    Elimination without pivoting, a row of points at a time. It suits the matrices here, which are definite or the
    identity plus a product of symmetric ones, and is several times faster than a LAPACK call per point. A singular
    point gives NaN without disturbing the others.
    """
    size = len(matrix)
    rows = np.concatenate([matrix, right], axis=1)
    determinant = np.ones(matrix.shape[-1])
    for i in range(size):
        determinant *= rows[i, i]
        rows[i, i + 1 :] /= rows[i, i]
        for below in rows[i + 1 :]:
            below[i + 1 :] -= below[i] * rows[i, i + 1 :]
    solution = rows[:, size:]
    for i in range(size - 1, 0, -1):
        solution[:i] -= rows[:i, i, None] * solution[i]
    return solution, determinant

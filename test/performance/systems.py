"""The systems of the first solves in SciPy, as TwoSteps.hpp gives them to hss-measure.

The model problems restate packages/gallery. installations.py checks them against it before PETSc races on one.
"""
from pathlib import Path
from typing import Any, Callable

import numpy as np
import scipy.io
import scipy.sparse as sp

FIRST_RANDOM_STREAM = 100

Wind = Callable[[int, Any], Any]


def hashed_uniform(index: Any, seed: int) -> Any:
    word = np.uint64
    bits = (index.astype(word) + word(1)) * word(0x9e3779b97f4a7c15) + word(seed * 0xd1342543de82ef95 % 2**64)
    bits = (bits ^ (bits >> word(30))) * word(0xbf58476d1ce4e5b9)
    bits = (bits ^ (bits >> word(27))) * word(0x94d049bb133111eb)
    return ((bits ^ (bits >> word(31))) >> word(11)) * 2.0**-52 - 1


def gathered(rows: int, parts: list[tuple[Any, Any, Any]]) -> Any:
    """From rows, columns and values. Entries in the same place add up, and zeros stay in the graph."""
    i, j, values = (np.concatenate(arrays) for arrays in zip(*(np.broadcast_arrays(*part) for part in parts)))
    return sp.csr_matrix((values, (i, j)), shape=(rows, rows))


def uniform_wind(axis: int, x: Any) -> Any:
    return 1.0


def abc_wind(axis: int, x: Any) -> Any:
    return np.sin(2 * np.pi * x[(axis + 2) % 3]) + np.cos(2 * np.pi * x[(axis + 1) % 3])


def glazing_wind(axis: int, x: Any) -> Any:
    along, across = 2 * x[axis] - 1, 2 * x[1 - axis] - 1
    return (2 if axis == 0 else -2) * across * (1 - along * along)


def on_grid(dimensions: int, m: int, wind: Wind, theta: float, diffusion: float = 1, shift: float = 0) -> Any:
    h, index = 1 / (m + 1), np.arange(m**dimensions)
    place = np.indices((m,) * dimensions).reshape(dimensions, -1) + 1.0
    parts: list[tuple[Any, Any, Any]] = [(index, index, 2.0 * dimensions * diffusion + shift)]
    for axis in range(dimensions):
        for way in (-1, 1):
            rows = index[place[axis] != (1 if way < 0 else m)]
            midpoint = place[:, rows]
            midpoint[axis] += 0.5 * way
            parts.append((rows, rows + way * m**(dimensions - 1 - axis),
                          way * theta * (h / 2) * wind(axis, midpoint * h) - diffusion))
    return gathered(len(index), parts)


def wave(m: int, theta: float) -> Any:
    points, edges = np.arange(m * m), m * m + np.arange(2 * m * (m + 1))
    first, second = m * m + points, m * m + m * (m + 1) + points + points // m
    heat = on_grid(2, m, uniform_wind, 0, 0.5, 1).tocoo()
    parts = [(heat.row, heat.col, heat.data), (edges, edges, 1.0)]
    for edge, value in ((first, -theta), (first + m, theta), (second, -theta), (second + 1, theta)):
        parts += [(points, edge, value), (edge, points, -value)]
    return gathered(len(points) + len(edges), parts)


def shuffled(count: int) -> Any:
    """A Feistel network within each whole run of 256."""
    number = np.arange(count)
    first, halves = number // 256 * 256, [number % 16, number % 256 // 16]
    for k in range(4):
        halves[k % 2] ^= (8 * (hashed_uniform(first + halves[1 - k % 2], 20 + k) + 1)).astype(int)
    return np.where(first + 256 > count, number, first + halves[0] + 16 * halves[1])


def finite_elements(m: int, theta: float) -> Any:
    side = m + 2
    key = np.arange(side * side)
    place = np.array(np.divmod(key, side))
    is_interior = (place.min(0) >= 1) & (place.max(0) <= m)
    number = np.full(len(key), -1)
    number[is_interior] = shuffled(m * m)
    position = place + 0.2 * is_interior * np.array([hashed_uniform(key, 11), hashed_uniform(key, 12)])
    a = key[place.max(0) <= m]
    b, c, d = a + side, a + side + 1, a + 1
    corners = np.where(np.tile(hashed_uniform(a, 13) < 0, 2), np.hstack([(a, b, c), (a, c, d)]),
                       np.hstack([(a, b, d), (b, c, d)]))
    x, y = position[:, corners]
    area = ((x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0])) / 2
    gradient = [np.array([y[k - 2] - y[k - 1], x[k - 1] - x[k - 2]]) / (2 * area) for k in range(3)]
    u, v = (2 * axis.mean(0) / (m + 1) - 1 for axis in (x, y))
    wind = np.array([v * (1 - u * u), -u * (1 - v * v)])
    parts = []
    for i, k in np.ndindex(3, 3):
        transport = (wind * (gradient[k] - gradient[i]) / 6 + 0.005 * gradient[k] * gradient[i]).sum(0)
        values = area * ((1 + (i == k)) / 12 + theta / 2 * transport)
        kept = is_interior[corners[i]] & is_interior[corners[k]]
        parts.append((number[corners[i, kept]], number[corners[k, kept]], values[kept]))
    return gathered(m * m, parts)


MODELS: dict[str, Callable[[int, float], Any]] = {
    "cd3d": lambda m, theta: on_grid(3, m, uniform_wind, theta),
    "abc": lambda m, theta: on_grid(3, m, abc_wind, theta),
    "step": lambda m, theta: on_grid(3, m, abc_wind, theta, shift=7.7),
    "glazing": lambda m, theta: on_grid(2, m, glazing_wind, theta),
    "wave": wave,
    "fem": finite_elements,
}


def model(name: str, size: int, theta: float) -> tuple[Any, Any]:
    A = MODELS[name](size, theta)
    return A, hashed_uniform(np.arange(A.shape[0]), FIRST_RANDOM_STREAM)


def read_vector(path: str) -> Any:
    return sp.coo_matrix(scipy.io.mmread(path)).toarray().ravel()


def system(name: str, size: int, theta: float) -> tuple[Any, Any]:
    """A and b of a model problem, or of NAME.mtx and NAME.rhs.mtx if `size` is 0."""
    if size > 0:
        return model(name, size, theta)
    return sp.csr_matrix(scipy.io.mmread(f"{name}.mtx")), read_vector(f"{name}.rhs.mtx")


def pressure_rows(name: str) -> Any:
    path = Path(f"{name}.pressure.txt")
    return np.loadtxt(path, dtype=int) if path.exists() else np.zeros(0, dtype=int)

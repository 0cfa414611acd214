"""Procedures that pass a level among hypotheses, and their power by simulation.

A simulated trial is one normal deviate for each hypothesis, with the statistics' correlation. At a
level at which its power is p, a hypothesis is rejected if its deviate is below Phi^-1(p). For a
statistic with the mean D that is the usual test, since p = Phi(D - z). A *set* of hypotheses is a
whole number, with a bit for each.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import ndtri

from .arrays import Array

TRIALS = 2**18
MOST_HYPOTHESES = 12
_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37)
Matrix = tuple[tuple[float, ...], ...]


@dataclass(frozen=True)
class Powers:
    """Each hypothesis's chance of rejection, and the chances that all are, and that any is."""

    each: tuple[float, ...]
    of_all: float
    of_any: float


@lru_cache(maxsize=4)
def deviates(correlation: Matrix) -> Array:
    """The simulated trials, with a row for each hypothesis.

    They are the multiples of the square roots of the primes, modulo 1 (Richtmyer's sequence). That
    covers the space more evenly than random numbers do, and is the same on every machine.
    """
    steps = np.sqrt(_PRIMES[: len(correlation)])[:, None]
    independent = ndtri(steps * np.arange(1, TRIALS + 1) % 1)
    values, vectors = np.linalg.eigh(correlation)
    square_root = vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T
    return (square_root @ independent).astype(np.float32)


def shares_by_set(weights: Array, transitions: Array) -> Array:
    """Each hypothesis's share of the level (columns) once a set is rejected (rows).

    This is algorithm 1 of Bretz and others (2009), which gives the same in any order.

    >>> shares_by_set(np.array([0.5, 0.5]), np.array([[0, 1], [1, 0]])).tolist()
    [[0.5, 0.5], [0.0, 1.0], [1.0, 0.0], [0.0, 0.0]]
    """
    shares, graphs = weights[None, :] * 1.0, transitions[None, :, :] * 1.0
    for j in range(len(weights)):
        into, out_of = graphs[:, :, j, None], graphs[:, None, j, :]
        passed = shares + shares[:, j, None] * graphs[:, j, :]
        not_returned = 1 - into * np.swapaxes(out_of, 1, 2)
        joined = (graphs + into * out_of) / np.where(not_returned > 1e-14, not_returned, np.inf)
        joined *= 1 - np.eye(len(weights))
        passed[:, j] = joined[:, j, :] = joined[:, :, j] = 0
        shares, graphs = np.vstack([shares, passed]), np.vstack([graphs, joined])
    return np.minimum(shares, 1)


def by_graph(powers_by_set: Array, trials: Array) -> Powers:
    """The powers of a graph. ``powers_by_set`` are those at the levels of ``shares_by_set``."""
    bounds = ndtri(powers_by_set.T).astype(np.float32)
    rejected = np.zeros(trials.shape[1], np.uint16)
    for _ in range(len(trials)):
        before = rejected.copy()
        for i, (bound, deviate) in enumerate(zip(bounds, trials, strict=True)):
            rejected |= (deviate < bound.take(rejected)) * np.uint16(1 << i)
        if np.array_equal(before, rejected):
            break
    return _powers(rejected, len(trials))


def by_stepping_up(powers_by_step: Array, trials: Array) -> Powers:
    """The powers of Hochberg's (1988) procedure.

    Row k of ``powers_by_step`` has the powers at the level over k + 1. The first level that all but
    k hypotheses pass rejects those that pass it.
    """
    count = len(trials)
    rejected = np.zeros(trials.shape[1], np.uint16)
    bits = (1 << np.arange(count, dtype=np.uint16))[:, None]
    for step, bounds in enumerate(ndtri(powers_by_step).astype(np.float32)):
        passes = trials < bounds[:, None]
        is_enough = passes.sum(axis=0, dtype=np.uint8) >= count - step
        rejected |= (passes * bits).sum(axis=0, dtype=np.uint16) * is_enough
    return _powers(rejected, count)


def all_so_far(powers: Array, trials: Array) -> Array:
    """For each hypothesis, the chance that it and all before it are rejected at fixed levels."""
    going, found = np.ones(trials.shape[1], bool), []
    for bound, deviate in zip(ndtri(powers).astype(np.float32), trials, strict=True):
        going &= deviate < bound
        found.append(np.count_nonzero(going) / len(going))
    return np.minimum.accumulate(np.minimum([powers[0], *found[1:]], powers))


def _powers(rejected: Array, count: int) -> Powers:
    chances = np.bincount(rejected, minlength=1 << count) / len(rejected)
    sets = np.arange(1 << count)
    each = tuple(float(chances[sets & (1 << i) > 0].sum()) for i in range(count))
    return Powers(each, float(chances[-1]), float(1 - chances[0]))

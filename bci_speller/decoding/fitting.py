"""From the statistics to the whitener and the pattern."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np

from bci_speller.core.arrays import Floats
from bci_speller.core.markers import Setup
from bci_speller.decoding.leftovers import fit_leftovers
from bci_speller.decoding.shrinkage import estimate
from bci_speller.decoding.statistics import Statistics
from bci_speller.paradigms.responses.base import Response, Rhythm

RIDGE = 5e-5  # keeps the whitener from amplifying what happened to be quiet in calibration
SPATIAL_RIDGE = 1.5e-4  # for each channel, likewise
MOST_COMPONENTS = 8


@dataclass(frozen=True)
class Filter:
    """Components are the axes of the whitened EEG, those that hold the pattern first."""

    whitener: Floats  # (lag * channel, component): the noise covariance in factored form
    background: Floats  # (common tap, component)
    patterns: Floats  # (keyed tap * drive, timing, first components): on time, then any slips
    leftovers: dict[Rhythm, Floats]  # (time, first components)
    made: dict[Hashable, tuple[Floats, Floats]] = field(default_factory=dict)  # see `Templates`


def solve(gram: Floats, target: Floats, ridge: float = 1e-6) -> Floats:
    """Least squares with a ridge in proportion to each column's own scale."""
    scale = np.sqrt(np.diag(gram))
    scale = np.where(scale > 0, scale, 1.0)[:, None]
    scaled = gram / scale / scale.T + ridge * np.eye(len(gram))
    return np.linalg.solve(scaled, target / scale) / scale


def fit_whitener(gram: Floats, rows: float, shown: int, channels: int) -> Floats:
    """(lag * channel, component). The first `shown` columns of `gram` are not EEG."""
    now = np.arange(shown, shown + channels)
    others = np.delete(np.arange(len(gram)), now)
    weights = np.zeros((len(gram), channels))
    ridge = RIDGE + (len(others) - shown) ** 2 / rows**2 / 10  # more, where data are scarce
    weights[others] = -solve(gram[np.ix_(others, others)], gram[np.ix_(others, now)], ridge)
    weights[now] = np.eye(channels)
    noise = weights.T @ gram @ weights / max(rows - len(others), rows / 4)
    variances = np.diag(noise)
    noise += np.diag(np.where(variances > 0, SPATIAL_RIDGE * channels * variances, 1.0))
    return weights[shown:] @ np.linalg.inv(np.linalg.cholesky(noise)).T


def fit_filter(statistics: Statistics, response: Response, setup: Setup) -> Filter:
    gram, taps, shown = statistics.gram, response.taps, response.shown
    channels = (len(gram) - shown) // (response.lags + 1)
    whitener = fit_whitener(gram, statistics.rows, shown, channels)
    cross = gram[:shown, shown:] @ whitener
    common, keyed = slice(taps), slice(taps, shown)
    shared = solve(gram[common, common], gram[common, keyed])
    own = gram[keyed, keyed] - gram[keyed, common] @ shared
    pattern = estimate(own, cross[keyed] - shared.T @ cross[common], response)
    unexplained = cross[common] - gram[common, keyed] @ pattern
    background = estimate(gram[common, common], unexplained, response)
    leftovers: Floats = np.zeros((0, 0, channels))
    if statistics.rhythms:
        leftovers = fit_leftovers(
            statistics.rhythms, response, setup, whitener, background, pattern
        )
    flat = leftovers.reshape(-1, channels)
    power, axes = np.linalg.eigh(pattern.T @ own @ pattern + flat.T @ flat)
    axes = axes[:, ::-1]
    first = axes[:, : np.clip((power > 1e-6 * power[-1]).sum(), 1, MOST_COMPONENTS)]
    by_rhythm = dict(zip(statistics.rhythms, leftovers @ first, strict=True))
    patterns = _timings(pattern @ first, response)
    return Filter(whitener @ axes, background @ axes, patterns, by_rhythm)


def _timings(pattern: Floats, response: Response) -> Floats:
    """(tap * drive, timing, component): the pattern on time, and a slip earlier and later."""
    if not (rows := round(response.slip * response.rate) * response.drives):
        return pattern[:, None]
    padded = np.pad(pattern, ((rows, rows), (0, 0)))
    return np.stack([pattern, padded[2 * rows :], padded[: -2 * rows]], axis=1)

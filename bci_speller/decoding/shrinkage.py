"""Estimates a response from little data, by what is known of responses in general."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from bci_speller.core.arrays import Floats
from bci_speller.paradigms.responses.base import Response

MOST_COMPONENTS = 6
STRENGTHS = np.exp(np.linspace(-4, 14, 55))  # tried for each component, against unit noise
BLUR = 0.02  # seconds: how finely the data may redraw the envelope
REDRAWINGS = 1
VISUAL_PEAK, VISUAL_SPREAD = 0.17, 0.55  # the latest expected of the surround, which has no P300


def prior_root(response: Response, envelope: Floats | None = None) -> Floats:
    """(tap, tap): a root of a waveform's prior covariance. `envelope` (tap,) is its variance."""
    times = (1 + np.arange(response.taps)) / response.rate
    if envelope is None:
        envelope = (
            np.exp(-((np.log(times / response.peak) / response.spread) ** 2) / 2) + 0.05
        ) ** 2
    width = max(response.smoothness, 1e-4)
    return np.sqrt(envelope)[:, None] * np.exp(-(((times[:, None] - times) / width) ** 2))


def estimate(gram: Floats, cross: Floats, response: Response) -> Floats:
    """(tap * kind, component) from the drives' `gram` and their `cross` with the whitened EEG.

    A first estimate shows when, and to which drives, this user responds; the second expects that.
    """
    kinds, taps = len(gram) // response.taps, np.arange(response.taps)
    own, visual = np.arange(kinds) < response.kinds, response
    if response.peak > VISUAL_PEAK:
        visual = replace(response, peak=VISUAL_PEAK, spread=VISUAL_SPREAD)
    root = np.kron(prior_root(response), np.diag(own)) + np.kron(prior_root(visual), np.diag(~own))
    pattern = _shrunk(gram, cross, root)
    blur = np.exp(-(((taps[:, None] - taps) / (BLUR * response.rate)) ** 2) / 2)
    for _ in range(REDRAWINGS):
        power = (pattern**2).sum(axis=1).reshape(-1, kinds) + 1e-30
        shares = power.sum(axis=0) / power.sum()
        envelope = blur @ (power / shares).sum(axis=1) / blur.sum(axis=1)
        root = prior_root(response, (envelope / envelope.max() + 0.02) ** 0.7)
        pattern = _shrunk(gram, cross, np.kron(root, np.diag(shares**0.35)))
    return pattern


def _shrunk(gram: Floats, cross: Floats, root: Floats) -> Floats:
    """The posterior mean, one spatial component at a time, for as long as they stand out."""
    seen, axes = np.linalg.eigh(root.T @ gram @ root)
    if seen[-1] < 1e-12:
        return np.zeros_like(cross)
    kept = seen > 1e-7 * seen[-1]
    basis = root @ axes[:, kept] / np.sqrt(seen[kept])
    left = basis.T @ cross  # (direction, component): signal plus noise of variance 1
    ratios = np.outer(STRENGTHS, seen[kept] / seen[-1])
    gains, costs = ratios / (1 + ratios), np.log1p(ratios).sum(axis=1)
    found = np.zeros_like(left)
    for number in range(min(MOST_COMPONENTS, cross.shape[1])):
        gain = gains[STRENGTHS.searchsorted(15.0)]
        for _ in range(2):  # the spatial axis, then the strength that best explains it
            powers, spatial = np.linalg.eigh((left.T * gain) @ left)
            course, weighed = left @ spatial[:, -1], gain
            gain = gains[(gains @ course**2 - costs).argmax()]
        noise_share = (cross.shape[1] - number) * (weighed @ weighed) / weighed.sum() ** 2
        overlap = _overlap(powers[-1] / weighed.sum(), noise_share)
        if not number:
            overlap = max(overlap, 0.2)  # the strongest is never given up
        if not overlap:
            break
        found += np.outer(overlap * gain * course, spatial[:, -1])
        left = left - np.outer(course, spatial[:, -1])
    return basis @ found


def _overlap(eigenvalue: float, ratio: float) -> float:
    """The squared cosine of a sample eigenvector with the true one (spiked covariance model).

    `ratio` is dimensions over observations.
    """
    if eigenvalue <= (1 + np.sqrt(ratio)) ** 2:
        return 0.0
    excess = eigenvalue - 1 - ratio
    spike = (excess + np.sqrt(max(0.0, excess**2 - 4 * ratio))) / 2
    return float((1 - ratio / spike**2) / (1 + ratio / spike))

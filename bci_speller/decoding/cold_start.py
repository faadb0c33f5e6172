"""Decoding with no calibration: which keys would let one response explain all trials so far?"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import softmax

from bci_speller.core.arrays import Floats, Ints
from bci_speller.core.lags import convolved, lagged
from bci_speller.decoding.beamformer import Beamformer
from bci_speller.decoding.decoder import Epoch
from bci_speller.decoding.shrinkage import prior_root
from bci_speller.decoding.statistics import drives, total

SHAPES = 48  # a waveform is sought among mixtures of this many
ENERGY = 20.0  # expected of a whitened response, each second
BEAM = 48  # labellings kept
REMEMBERED, FEWEST_REMEMBERED = 60.0, 16  # seconds of trials, and trials however long
SPREAD = 0.6  # of the latency expected; calibration can afford to expect less
IDLE_ODDS = 0.1
TRUST = 0.7
SURE = 0.95
ENOUGH, ENOUGH_SECONDS = 5, 12.0  # sure trials that make a calibration


@dataclass(frozen=True)
class _Seen:
    """A trial under each label: its keys, then no key."""

    epoch: Epoch
    grams: Floats  # (label, shape, shape)
    crosses: Floats  # (label, shape, lag * channel)
    log_prior: Floats  # (label,)


class ColdStart:
    """A beam search over the trials' labels, scored with the response integrated out."""

    def __init__(self, blank: Beamformer) -> None:
        self.shortest = blank.response.shortest_cold or 0.0  # seconds of a trial
        self._blank = blank
        self._shapes: Floats | None = None  # (tap * kind, shape)
        self._seen: list[_Seen] = []
        self._labels: Ints = np.zeros((1, 0), int)  # (labelling, trial)
        self._chances: Floats = np.ones(1)  # (labelling,)

    def judge(self, epoch: Epoch, prior: Floats, remember: bool) -> Floats:
        """(key,) probabilities; what they lack of 1 is that of not spelling."""
        whitener = self._blank.rough_whitener([*(seen.epoch for seen in self._seen), epoch])
        new = self._measure(epoch, prior, whitener)
        scores = []
        for labels in self._labels:
            grams, crosses, log_prior = new.grams, new.crosses @ whitener, new.log_prior
            gram, cross = np.eye(grams.shape[1]), np.zeros(new.crosses.shape[1:])
            for seen, label in zip(self._seen, labels, strict=True):
                gram, cross = gram + seen.grams[label], cross + seen.crosses[label]
                log_prior = log_prior + seen.log_prior[label]
            scores.append(
                TRUST * _log_evidence(grams + gram, crosses + cross @ whitener) + log_prior
            )
        chances = softmax(np.array(scores))  # (labelling, label)
        if remember:
            self._extend(new, chances)
        return chances.sum(axis=0)[:-1]

    def retract(self, number: int | float) -> None:
        places = [n for n, seen in enumerate(self._seen) if seen.epoch.trial.number == number]
        if places:
            self._forget(places[-1])

    def calibrated(self) -> Beamformer | None:
        """A beamformer fitted on the sure trials, once there are enough."""
        sure = [
            (seen.epoch, int(votes.argmax()))
            for seen, labels in zip(self._seen, self._labels.T, strict=True)
            if (votes := np.bincount(labels, self._chances, len(seen.grams))[:-1]).max() >= SURE
        ]
        epochs = [epoch for epoch, _ in sure]
        if len(sure) < ENOUGH or _seconds(epochs) < ENOUGH_SECONDS:
            return None
        whitener = self._blank.rough_whitener(epochs)
        statistics = total(self._blank.measure(epoch, key, whitener) for epoch, key in sure)
        return replace(self._blank, statistics=statistics)

    def _measure(self, epoch: Epoch, prior: Floats, whitener: Floats) -> _Seen:
        response = replace(self._blank.response, surround=0)
        weights = self._blank.whiten(epoch, whitener)[1][:, None]
        keyed = drives(response, epoch.trial, 0, len(weights))[1]
        if self._shapes is None:  # the likeliest waveforms among those that these keys can show
            root = np.kron(prior_root(replace(response, spread=SPREAD)), np.eye(response.kinds))
            design = convolved(keyed, root, response.taps).reshape(-1, len(root))
            energies, axes = np.linalg.eigh(design.T @ design * response.rate / len(design))
            self._shapes = root @ axes[:, -SHAPES:] * np.sqrt(ENERGY / (energies.sum() + 1e-9))
        design = convolved(np.concatenate([keyed, 0 * keyed[:1]]), self._shapes, response.taps)
        weighted = (design * weights).transpose(0, 2, 1)
        eeg = lagged(epoch.eeg[epoch.lead - response.lags :], response.lags + 1)
        return _Seen(epoch, weighted @ design, weighted @ eeg, np.log([*prior, IDLE_ODDS]))

    def _extend(self, new: _Seen, chances: Floats) -> None:
        best = np.argsort(-chances, axis=None, kind="stable")[:BEAM]
        parents, labels = np.unravel_index(best, chances.shape)
        self._labels = np.column_stack([self._labels[parents], labels])
        self._chances = chances[parents, labels]  # what was pruned counts against every label
        self._seen.append(new)
        seconds = _seconds(seen.epoch for seen in self._seen)
        if len(self._seen) > FEWEST_REMEMBERED and seconds > REMEMBERED:
            self._forget(0)

    def _forget(self, place: int) -> None:
        del self._seen[place]
        merged: dict[tuple[int, ...], float] = {}
        for labels, chance in zip(np.delete(self._labels, place, 1), self._chances, strict=True):
            merged[tuple(labels)] = merged.get(tuple(labels), 0.0) + chance
        self._labels, self._chances = np.array(list(merged), int), np.array(list(merged.values()))


def _seconds(epochs: Iterable[Epoch]) -> float:
    return sum((len(epoch.eeg) - epoch.lead) / epoch.rate for epoch in epochs)


def _log_evidence(precisions: Floats, crosses: Floats) -> Floats:
    """(label,): the log likelihood against noise, over all waveforms and spatial directions."""
    explained = crosses.transpose(0, 2, 1) @ np.linalg.solve(precisions, crosses)
    powers = np.linalg.eigvalsh(explained)
    size = powers.shape[1]
    # The mean of exp(a' S a / 2) over unit vectors a, by its saddle point.
    point = powers[:, -1:] + 1.0
    for _ in range(8):
        inverse = 1 / (point - powers)
        first, second = inverse.sum(1, keepdims=True), (inverse**2).sum(1, keepdims=True)
        point = point + first * (first - 1) / second
    directions = point[:, 0] - size - np.log((point - powers) / size).sum(axis=1)
    return (directions - np.linalg.slogdet(precisions)[1]) / 2

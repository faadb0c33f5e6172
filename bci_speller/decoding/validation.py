"""What the beamformer learns from trials that it was not fitted on."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from bci_speller.core.arrays import Floats
from bci_speller.decoding.evidence import log_ratios
from bci_speller.decoding.expectation import Expectation, beats_chance
from bci_speller.decoding.stopping import Bars, among_keys, best_bars, posterior

LAPSE = 0.02  # share of calibration trials in which the user looked at another key
GLITCH = 5e-4  # the least that one stretch of a trial leaves to any key
TRUSTS = np.linspace(0.1, 1.2, 23)
USUAL_TRUST, TRUST_SPREAD = 0.8, 0.3  # a prior, for calibrations too short or too easy to tell
# Trust is fitted on pieces of trials that hold about as much evidence as a selection needs.
PIECE_NATS, PIECE_SECONDS = 5.0, (0.25, 2.0)
STEADY = 8.0  # Student's t
GOOD_ACCURACY, FEWEST_TRIALS = 0.9, 6
LITTLE_GROWTH = 1.25  # of the evidence a second, when the calibration is doubled


@dataclass(frozen=True)
class HeldOut:
    sums: Floats  # (2, time, timing, key) running outputs and energies; timing 0 is on time
    cue: int
    rate: float

    def pieces(self, seconds: float) -> Floats:
        """(2, piece, timing, key): the sums over consecutive stretches of about this length."""
        return self.growing(seconds, 1)[:, :, 0]

    def growing(self, seconds: float, moments: int = 8) -> Floats:
        """(2, piece, moment, timing, key): each piece's sums up to some moments in it."""
        rows = self.sums.shape[1]
        count = max(1, int(rows / self.rate / seconds))
        ends = np.linspace(0, rows, count * moments + 1).astype(int)[1:] - 1
        steps = np.diff(self.sums[:, ends.clip(0)], axis=1, prepend=0.0)
        return steps.reshape(2, count, moments, *steps.shape[2:]).cumsum(axis=2)


def fit_trust(held_out: Sequence[HeldOut]) -> float:
    """The trust under which the cues are likeliest."""
    seconds = float(np.clip(PIECE_NATS / (evidence_rate(held_out) + 1e-9), *PIECE_SECONDS))
    return float(TRUSTS[_losses(held_out, seconds).argmin()])


def surprise(held_out: Sequence[HeldOut]) -> float:
    """In nats; for comparing fits on the same trials. Evidence that comes early counts most."""
    trusts, losses = TRUSTS[::4], np.zeros(())
    for trial in held_out:
        scaled = np.multiply.outer(trusts, trial.growing(PIECE_SECONDS[1])).swapaxes(0, 1)
        chances = among_keys(log_ratios(scaled, 1.0))[..., trial.cue]
        losses = losses - np.log(chances + GLITCH).mean(axis=2).sum(axis=1)
    return float(losses.min())


def _losses(held_out: Sequence[HeldOut], seconds: float) -> Floats:
    """(trust,): the cues' negative log likelihood, from pieces of this length."""
    losses = ((TRUSTS - USUAL_TRUST) / TRUST_SPREAD) ** 2 / 2
    for trial in held_out:
        scaled = np.multiply.outer(TRUSTS, trial.pieces(seconds)).swapaxes(0, 1)
        logs = np.log(among_keys(log_ratios(scaled, 1.0)) + GLITCH).sum(axis=1)
        looked = np.full(logs.shape[1], LAPSE / logs.shape[1])
        looked[trial.cue] += 1 - LAPSE
        losses -= np.logaddexp.reduce(logs + np.log(looked), axis=1)
    return losses


def assess(
    held_out: Sequence[HeldOut], trust: float, with_half: Callable[[], Sequence[HeldOut]]
) -> tuple[Bars, Expectation]:
    """`with_half` gives the same trials, decoded by fits on half as many others."""
    trials = len(held_out)
    if not _responds(held_out):
        return Bars(), Expectation(trials, at_chance=True)
    pace = evidence_rate(held_out)
    bars = best_bars(pace, held_out[0].sums.shape[-1], trials)
    right, sureness, seconds = np.mean([_stop(t, trust, bars) for t in held_out], axis=0).tolist()
    accuracy = min(right, (right + sureness) / 2)  # a few lucky trials do not promise 100%
    good = accuracy >= GOOD_ACCURACY and trials >= FEWEST_TRIALS
    good = good and pace <= LITTLE_GROWTH * evidence_rate(with_half())
    return bars, Expectation(trials, accuracy, seconds, good_enough=good)


def evidence_rate(held_out: Sequence[HeldOut]) -> float:
    """Nats a second for the cued key against no key, with the templates at their best scale."""
    output, energy = np.sum([trial.sums[:, -1, 0, trial.cue] for trial in held_out], axis=0)
    seconds = sum(trial.sums.shape[1] / trial.rate for trial in held_out)
    return float(max(output, 0.0) ** 2 / (2 * energy + 1e-30) / seconds)


def _responds(held_out: Sequence[HeldOut]) -> bool:
    outputs, cues = [trial.sums[0, -1, 0] for trial in held_out], [trial.cue for trial in held_out]
    # Among few keys none can stand out far, but the cue can lead by much the same every time.
    leads = np.array([each[cue] - each.mean() for each, cue in zip(outputs, cues, strict=True)])
    steady = len(leads) >= 5 and leads.mean() * np.sqrt(len(leads) - 1) > STEADY * leads.std()
    return bool(steady) or beats_chance(outputs, cues)


def _stop(trial: HeldOut, trust: float, bars: Bars) -> tuple[bool, float, float]:
    """Whether the likeliest key is the cue on stopping, its probability, and the seconds used."""
    chances = posterior(log_ratios(trial.sums, trust), -np.log(trial.sums.shape[-1]))
    sure = np.flatnonzero(chances.max(axis=1) >= bars.threshold)
    row = int(sure[0]) if len(sure) else len(chances) - 1
    return chances[row].argmax() == trial.cue, chances[row].max(), (row + 1) / trial.rate

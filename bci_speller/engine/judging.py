"""Decides one trial: as soon as a key is sure, when the stimulation has run out, or at a length."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from itertools import compress

import numpy as np

from bci_speller.core.arrays import Bools, Floats
from bci_speller.core.markers import Decision
from bci_speller.decoding.beamformer import Beamformer
from bci_speller.decoding.cold_start import SURE, ColdStart
from bci_speller.decoding.cutting import EPSILON
from bci_speller.decoding.decoder import Epoch
from bci_speller.decoding.faults import NO_CHANNELS
from bci_speller.decoding.listening import Listener
from bci_speller.decoding.model import Model
from bci_speller.decoding.settings import DecoderSettings
from bci_speller.decoding.stopping import among_keys, posterior
from bci_speller.engine.learning import Example
from bci_speller.engine.trials import OpenTrial

EVEN_SHARE = 0.002  # of any prior, so that no key is out of reach
TOO_SHORT = "With no calibration, trials must last {} s or more. Lengthen them, or calibrate."


class Judge(ABC):
    def __init__(
        self, each: OpenTrial, model: Model, settings: DecoderSettings, prior: Floats | None
    ) -> None:
        self.open = each
        self.decision: Decision | None = None
        self.attending = 0.5
        self.left_out: tuple[str, ...] = ()
        self.retried: tuple[OpenTrial, ...] = ()  # the undecided tries that this one continues
        self._model, self.settings = model, settings
        even = np.ones(count := len(each.trial.setup.keys)) / max(1, count)
        self.prior = even if prior is None else (1 - EVEN_SHARE) * prior + EVEN_SHARE * even

    @property
    def belief(self) -> Floats | None:
        """(key,) given that the user looks at one; None if there is nothing to go by."""
        return None

    @property
    def teaches(self) -> bool:
        """Whether the trial's whole EEG is wanted, to learn from."""
        return False

    def example(self, length: Callable[[OpenTrial], float]) -> Example | None:
        """The whole trial and its likeliest key, unless a fault touched it."""
        if self.belief is None or (epoch := self._whole(self.open, length(self.open))) is None:
            return None
        selected = self.decision is not None and self.decision.key is not None
        tries = self.retried if selected else ()
        retried = filter(None, (self._whole(each, length(each)) for each in tries if each.learn))
        return Example(epoch, int(self.belief.argmax()), self.prior, tuple(retried), selected)

    def _whole(self, each: OpenTrial, length: float) -> Epoch | None:
        cut = each.cut
        whole = each.ended and not each.aborted and cut.broken_from >= (each.trial.duration or 0)
        rows = cut.lead + cut.rows_until(length)
        if not (whole and cut.alive(length).all() and rows > cut.lead):
            return None
        return self._epoch(each, cut.eeg[:rows])

    def advance(self, length: float, now: float) -> None:
        """`length` is the trial's, tail and all; the EEG has come up to `now`. Both in seconds."""
        each, cut, fixed = self.open, self.open.cut, self.settings.fixed
        stimulated = each.trial.duration or 0.0
        if each.aborted and (fixed is None or fixed > stimulated):
            return self._refuse(stimulated, None)
        end = fixed or length
        if self._hear(cut.rows_until(min(end, now))):
            return None
        if each.ended and cut.broken_from >= stimulated:  # a fault in the tail only shortens it
            end = min(end, cut.broken_from - 2 * EPSILON)
        if cut.broken_from <= min(end, now) + EPSILON:
            self._refuse(cut.broken_from, cut.reason)
        elif now >= end - EPSILON:
            self._conclude(end)
        return None

    def _hear(self, rows: int) -> bool:
        """Follows the trial as it comes in, and says whether that decided it."""
        return False

    @abstractmethod
    def _conclude(self, seconds: float) -> None: ...

    def _epoch(self, each: OpenTrial, eeg: Floats, alive: Bools | None = None) -> Epoch:
        """Of `eeg` (time, input). No decoder ever sees the cue."""
        cut, matrix = each.cut, self._model.montage.matrix(alive)
        eeg = eeg if alive is None else eeg * alive
        return Epoch(replace(each.trial, cue=None), eeg @ matrix, cut.rate, cut.lead)

    def _decide(self, seconds: float, chances: Floats, bar: float) -> None:
        trial, best = self.open.trial, int(chances.argmax())
        key = trial.setup.keys[best] if chances[best] >= bar else None
        confidence, attending = round(float(chances[best]), 4), round(self.attending, 4)
        self.decision = Decision(
            trial.number, trial.cue, key, self._used(seconds), confidence, attending
        )

    def _refuse(self, seconds: float, fault: str | None) -> None:
        trial = self.open.trial
        self.decision = Decision(
            trial.number, trial.cue, None, self._used(seconds), 0.0, 0.0, fault
        )

    def _used(self, seconds: float) -> float:
        return self.settings.fixed or math.ceil(max(0.0, seconds) * 1000 - 1e-3) / 1000


class StreamingJudge(Judge):
    """Our beamformer, with a posterior at every row of the grid."""

    def __init__(
        self, each: OpenTrial, model: Model, settings: DecoderSettings, prior: Floats | None
    ) -> None:
        super().__init__(each, model, settings, prior)
        assert isinstance(model.decoder, Beamformer)
        self._decoder, bars = model.decoder, model.decoder.bars
        self._threshold = max(settings.threshold or bars.threshold, each.threshold)
        last_chance = min(settings.last_chance or bars.last_chance, self._threshold)
        self._last_chance = max(last_chance, each.threshold)
        self._log_prior = np.log(self.prior)
        self._begin()

    @property
    def belief(self) -> Floats | None:
        refused = self.decision is not None and not self.decision.confidence
        if refused or not self.listener.rows:
            return None
        return among_keys(self._ratios, self._log_prior)

    @property
    def teaches(self) -> bool:
        if not (self.decision and self.open.learn and self.settings.learn) or self.settings.fixed:
            return False
        if self.decision.key is not None:
            return True
        return (belief := self.belief) is not None and self.listener.stands_out(
            int(belief.argmax())
        )

    def _begin(self) -> None:
        each = self.open
        self.listener = Listener(self._decoder, self._model.montage, each.trial, each.cut)
        self._ratios, self._revisions = np.zeros(len(self.prior)), each.revisions

    def _hear(self, rows: int) -> bool:
        if self._revisions != self.open.revisions:
            self._begin()
        for ratios in self.listener.hear(rows):
            chances = posterior(ratios, self._log_prior)
            sure = self.settings.fixed is None and chances.max() >= self._threshold
            row = int((chances.max(axis=1) >= self._threshold).argmax()) if sure else -1
            self._ratios, self.attending = ratios[row], float(chances[row].sum())
            self.left_out = self.listener.left_out
            if sure:
                needs = self.open.cut.needs[self.listener.rows - len(ratios) + row]
                self._decide(float(needs), chances[row], self._threshold)
                break
        return self.decision is not None

    def _conclude(self, seconds: float) -> None:
        if fault := self.listener.unusable():
            self._refuse(seconds, fault)
        elif self.settings.fixed:
            self._decide(seconds, among_keys(self._ratios, self._log_prior), self.open.threshold)
        else:  # without its end, nobody knows for how long the keys were really stimulated
            bar = self._last_chance if self.open.ended else self._threshold
            self._decide(seconds, posterior(self._ratios, self._log_prior), bar)


class WholeJudge(Judge):
    """A published decoder, asked once. It knows no idle state, and cannot do without a channel."""

    def _conclude(self, seconds: float) -> None:
        cut, montage = self.open.cut, self._model.montage
        if dead := list(compress(montage.inputs, ~cut.alive(seconds))):
            fault = f"{', '.join(dead)}: flat, railed or invalid. Check these electrodes."
            return self._refuse(seconds, fault)
        span = self.settings.fixed or seconds - max(0.0, cut.delay)
        wanted = cut.lead + int(span * cut.rate + 1e-6)  # a row not yet due repeats the one before
        rows = np.minimum(np.arange(wanted), cut.lead + cut.rows_until(seconds) - 1)
        epoch = self._epoch(self.open, cut.eeg[rows])
        trial = epoch.trial  # as it stood then, however early its later markers came
        trial.flashes = [flash for flash in trial.flashes if flash.onset < seconds - EPSILON]
        chances = self._model.decoder.probabilities(epoch) * self.prior
        if not 0 < chances.sum() < np.inf:
            return self._refuse(seconds, "The EEG could not be decoded. Check the signal.")
        self.attending = 1.0
        bar = 0.0 if self.settings.fixed else self.settings.last_chance or 0.0
        return self._decide(seconds, chances / chances.sum(), max(bar, self.open.threshold))


class ColdJudge(Judge):
    """With no calibration, a trial is heard to its end and weighed with those before it."""

    def __init__(
        self,
        each: OpenTrial,
        model: Model,
        settings: DecoderSettings,
        prior: Floats | None,
        cold: ColdStart,
    ) -> None:
        super().__init__(each, model, settings, prior)
        self._cold = cold

    def _conclude(self, seconds: float) -> None:
        each, cut = self.open, self.open.cut
        alive, rows = cut.alive(seconds), cut.rows_until(seconds)
        if 2 * alive.sum() < len(alive):
            return self._refuse(seconds, NO_CHANNELS)
        if rows < self._cold.shortest * cut.rate:
            return self._refuse(seconds, TOO_SHORT.format(math.ceil(self._cold.shortest)))
        if not (each.ended or self.settings.fixed):
            return self._refuse(seconds, None)
        epoch = self._epoch(each, cut.eeg[: cut.lead + rows], alive)
        chances = self._cold.judge(epoch, self.prior, each.learn and not self.settings.fixed)
        self.attending = float(chances.sum())
        if self.settings.fixed:
            return self._decide(seconds, chances / (self.attending or 1.0), each.threshold)
        return self._decide(seconds, chances, max(self.settings.threshold or SURE, each.threshold))

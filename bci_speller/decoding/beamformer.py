"""The spatiotemporal beamformer with a stationary noise model: our decoder for every paradigm."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from bci_speller.core.arrays import Floats
from bci_speller.core.eeg import EegInfo
from bci_speller.core.errors import SpellerError
from bci_speller.core.grid import flashed_grid, usual_grid
from bci_speller.core.lags import lagged
from bci_speller.core.markers import Setup
from bci_speller.decoding.decoder import Decoder, Epoch, FrontEnd, Options, State
from bci_speller.decoding.evidence import Evidence, log_ratios
from bci_speller.decoding.expectation import Expectation
from bci_speller.decoding.fitting import Filter, fit_filter, fit_whitener
from bci_speller.decoding.noise import NoisePower
from bci_speller.decoding.statistics import Statistics, total
from bci_speller.decoding.stopping import Bars, among_keys
from bci_speller.decoding.stored_beamformer import pack, unpack
from bci_speller.decoding.validation import HeldOut, assess, fit_trust, surprise
from bci_speller.paradigms.registry import get_paradigm
from bci_speller.paradigms.responses.base import Response

FOLDS = 5
FULL_LAGS_UP_TO = 32  # channels; with more, fewer lags do
BEFORE = 1.0  # seconds before a trial from which its noise is followed
EARLIER_WEIGHTS = (0.5, 0.15)  # tried for an earlier model's statistics
CACHED_FILTERS = 12
MOST_SHOWN = 700  # regressors; on a finer grid the surround would make fitting slow


@dataclass(frozen=True, eq=False)
class Beamformer(Decoder):
    name = "stbf"
    paradigms = None

    setup: Setup  # one that it was calibrated on
    response: Response
    statistics: Statistics
    trust: float = 0.7  # scales the likelihoods down to what held-out trials bear out
    bars: Bars = field(default_factory=Bars)
    _filters: dict[bytes, Filter] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def front_end(cls, setup: Setup, info: EegInfo, options: Options) -> FrontEnd:
        response = get_paradigm(setup.paradigm).response
        rate = _option(options, "rate", 8, 512) or response.rate
        band = response.band[0], min(response.band[1], 0.45 * rate)
        return FrontEnd(band, rate, response.lags + round(BEFORE * rate), response.tail)

    @classmethod
    def blank(cls, setup: Setup, rate: float, lead: int, channels: int) -> Self:
        """One that has seen no trial yet."""
        response = get_paradigm(setup.paradigm).response
        lags = min(response.lags, lead, max(2, response.lags * FULL_LAGS_UP_TO // channels))
        setup = replace(setup, cells=setup.cells or usual_grid(len(setup.keys)))
        response = replace(response, rate=rate, lags=lags, calibrated=setup)
        if response.shown > MOST_SHOWN:
            response = replace(response, surround=0)
        return cls(setup, response, Statistics.blank(response, channels))

    @classmethod
    def fit(cls, epochs: Sequence[Epoch], channels: Sequence[str], options: Options) -> Self:
        if trust := _option(options, "trust", 0.01, 2):  # no held-out fits are needed
            blank = cls._blank_for(epochs)
            whitener = blank.rough_whitener(epochs)
            statistics = total(blank.measure(epoch, epoch.cued, whitener) for epoch in epochs)
            return replace(blank, statistics=statistics, trust=trust)
        return cls.calibrate(epochs, channels, options)[0]

    @classmethod
    def calibrate(
        cls,
        epochs: Sequence[Epoch],
        channels: Sequence[str],
        options: Options,
        earlier: Beamformer | None = None,
    ) -> tuple[Self, Expectation]:
        """Held-out trials pick the response's shape, and how far an `earlier` one counts."""
        blank, count = cls._blank_for(epochs), min(FOLDS, len(epochs))
        whitener, starts = blank.rough_whitener(epochs), blank._starts(earlier)
        parts = [_part(epochs, fold, count) for fold in range(count)]
        folds = {
            response: [total(start.measure(e, e.cued, whitener) for e in part) for part in parts]
            for response, start in {start.response: start for start in starts}.items()
        }
        if count == 1:
            alone = starts[0]._plus(folds[starts[0].response])
            return alone, Expectation(trials=1, untested=True)

        def hold_out(start: Self, used: int) -> list[HeldOut]:
            held_out = []
            for fold, part in enumerate(parts):
                others = ((fold + 1 + step) % count for step in range(used))
                fitted = start._plus([folds[start.response][other] for other in others])
                held_out += [HeldOut(fitted.sums(e), e.cued, e.rate) for e in part]
            return held_out

        tried = ((start, hold_out(start, count - 1)) for start in starts)
        start, held_out = min(tried, key=lambda each: surprise(each[1]))
        trust = _option(options, "trust", 0.01, 2) or blank.response.caution * fit_trust(held_out)
        bars, expectation = assess(held_out, trust, lambda: hold_out(start, count // 2))
        return replace(start._plus(folds[start.response]), trust=trust, bars=bars), expectation

    @classmethod
    def _blank_for(cls, epochs: Sequence[Epoch]) -> Self:
        first, setup = epochs[0], epochs[0].trial.setup
        setup = replace(setup, cells=setup.cells or flashed_grid(first.trial))
        return cls.blank(setup, first.rate, first.lead, first.eeg.shape[1])

    def _starts(self, earlier: Beamformer | None) -> list[Self]:
        """What a calibration may add its trials to; the first serves if none can be tested."""
        starts = [(replace(self.response, rise=r), self.statistics) for r in self.response.rises]
        if earlier is not None and earlier.response.lags == self.response.lags:
            response = replace(earlier.response, calibrated=self.setup)
            starts[:0] = [(response, earlier.statistics * weight) for weight in EARLIER_WEIGHTS]
        return [replace(self, response=each, statistics=sums) for each, sums in starts]

    def _plus(self, parts: Sequence[Statistics]) -> Self:
        return replace(self, statistics=self.statistics + total(parts))

    def serving(self, setup: Setup) -> Beamformer:
        """Where it is not known how the keys lie, only the attended key's own light is used."""
        lost = self.response.surround and not self.response.cells(setup)
        return self.without_surround if lost else self

    @cached_property
    def without_surround(self) -> Beamformer:
        statistics = self.statistics.without_surround(self.response)
        return replace(self, response=replace(self.response, surround=0), statistics=statistics)

    def rough_whitener(self, epochs: Sequence[Epoch]) -> Floats:
        """One that needs no labels, and that no trial dominates, however large its artefact."""
        sizes = np.array([np.mean(self._eeg(epoch) ** 2) for epoch in epochs])
        weights = np.median(sizes) / np.maximum(sizes, np.median(sizes) + 1e-300)
        gram, rows = np.zeros(()), 0
        for epoch, weight in zip(epochs, weights, strict=True):
            eeg = lagged(self._eeg(epoch), self.response.lags + 1)
            gram, rows = gram + weight * (eeg.T @ eeg), rows + len(eeg)
        return fit_whitener(gram, rows, 0, epochs[0].eeg.shape[1])

    def whiten(self, epoch: Epoch, whitener: Floats) -> tuple[Floats, Floats]:
        """The whitened trial (time, component), and the weight that each row deserves."""
        white = lagged(self._eeg(epoch), self.response.lags + 1) @ whitener
        return white, NoisePower(self.response).weights((white**2).mean(axis=1))

    def measure(self, epoch: Epoch, key: int, whitener: Floats) -> Statistics:
        """What a trial on this key adds. Stretches that are noisy under `whitener` add less."""
        weights = self.whiten(epoch, whitener)[1]
        return Statistics.of(self.response, epoch.trial, key, self._eeg(epoch), weights)

    def filter(self, basis: Floats | None = None) -> Filter:
        """For all channels, or for the mixtures of them in `basis`, (channel, mixture)."""
        key = b"" if basis is None else basis.tobytes()
        if (fitted := self._filters.get(key)) is None:
            kept = self.statistics if basis is None else self.statistics.mixed(basis, self.response)
            if len(self._filters) >= CACHED_FILTERS:
                self._filters.clear()
            fitted = self._filters[key] = fit_filter(kept, self.response, self.setup)
        return fitted

    def sums(self, epoch: Epoch) -> Floats:
        """Running outputs and energies, (2, time, timing, key)."""
        served = self.serving(epoch.trial.setup)
        evidence = Evidence(served.filter(), served.response, epoch.trial, epoch.eeg[: epoch.lead])
        return evidence.extend(self._eeg(epoch))

    def probabilities(self, epoch: Epoch) -> Floats:
        if len(epoch.eeg) <= epoch.lead or not self.statistics.rows:
            return among_keys(np.zeros(len(epoch.trial.setup.keys)))
        return among_keys(log_ratios(self.sums(epoch)[:, -1], self.trust))

    def _eeg(self, epoch: Epoch) -> Floats:
        return epoch.eeg[epoch.lead - self.response.lags :]

    def state(self) -> State:
        return pack(self.setup, self.response, self.statistics, self.trust, self.bars)

    @classmethod
    def from_state(cls, state: State) -> Self:
        return cls(*unpack(state))


def _part(epochs: Sequence[Epoch], fold: int, count: int) -> Sequence[Epoch]:
    """Folds are consecutive trials, so that they differ from each other as spelling will."""
    return epochs[fold * len(epochs) // count : (fold + 1) * len(epochs) // count]


def _option(options: Options, name: str, low: float, high: float) -> float | None:
    if unknown := set(options) - {"rate", "trust"}:
        raise SpellerError(
            f"The decoder stbf has no option {min(unknown)}. Its options are rate and trust."
        )
    if name not in options:
        return None
    try:
        if low <= (value := float(options[name].replace(",", "."))) <= high:
            return value
    except ValueError:
        pass
    raise SpellerError(
        f"The option {name} cannot be {options[name]!r}. Give a number from {low:g} to {high:g}."
    )

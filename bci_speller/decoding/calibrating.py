"""Held-out trials pick the response's rise, an earlier model's weight, the trust and the bars."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Protocol, Self, TypeVar

from bci_speller.core.arrays import Floats
from bci_speller.decoding.decoder import Epoch
from bci_speller.decoding.expectation import Expectation
from bci_speller.decoding.statistics import Statistics, total
from bci_speller.decoding.stopping import Bars
from bci_speller.decoding.validation import HeldOut, assess, fit_trust, surprise
from bci_speller.paradigms.responses.base import Response

FOLDS = 5
EARLIER_WEIGHTS = (0.5, 0.15)  # tried for an earlier model's statistics


class Fittable(Protocol):
    """What calibration needs of the beamformer."""

    @property
    def response(self) -> Response: ...
    @property
    def statistics(self) -> Statistics: ...
    def restated(self, response: Response, statistics: Statistics) -> Self: ...
    def rough_whitener(self, epochs: Sequence[Epoch]) -> Floats: ...
    def measure(self, epoch: Epoch, key: int, whitener: Floats) -> Statistics: ...
    def sums(self, epoch: Epoch) -> Floats: ...


Fitted = TypeVar("Fitted", bound=Fittable)


def calibrate(
    blank: Fitted, epochs: Sequence[Epoch], trust: float | None, earlier: Fittable | None
) -> tuple[Fitted, float | None, Bars, Expectation]:
    count, whitener = min(FOLDS, len(epochs)), blank.rough_whitener(epochs)
    # Folds are consecutive trials, so that they differ from each other as spelling will.
    edges = [fold * len(epochs) // count for fold in range(count + 1)]
    parts, starts = [epochs[first:last] for first, last in pairwise(edges)], _starts(blank, earlier)
    folds = {
        response: [total(start.measure(e, e.cued, whitener) for e in part) for part in parts]
        for response, start in {start.response: start for start in starts}.items()
    }
    if count == 1:
        untested = Expectation(trials=1, untested=True)
        return _plus(starts[0], folds[starts[0].response]), None, Bars(), untested

    def hold_out(start: Fitted, used: int) -> list[HeldOut]:
        held_out = []
        for fold, part in enumerate(parts):
            others = ((fold + 1 + step) % count for step in range(used))
            fitted = _plus(start, [folds[start.response][other] for other in others])
            held_out += [HeldOut(fitted.sums(e), e.cued, e.rate) for e in part]
        return held_out

    tried = ((start, hold_out(start, count - 1)) for start in starts)
    start, held_out = min(tried, key=lambda each: surprise(each[1]))
    trust = trust or blank.response.caution * fit_trust(held_out)
    bars, expectation = assess(held_out, trust, lambda: hold_out(start, count // 2))
    return _plus(start, folds[start.response]), trust, bars, expectation


def _starts(blank: Fitted, earlier: Fittable | None) -> list[Fitted]:
    """What a calibration may add its trials to; the first serves if none can be tested."""
    starts = [(replace(blank.response, rise=r), blank.statistics) for r in blank.response.rises]
    if earlier is not None and earlier.response.lags == blank.response.lags:
        response = replace(
            earlier.response, calibrated=blank.response.calibrated, slip=blank.response.slip
        )
        starts[:0] = [(response, earlier.statistics * weight) for weight in EARLIER_WEIGHTS]
    return [blank.restated(*start) for start in starts]


def _plus(start: Fitted, parts: Sequence[Statistics]) -> Fitted:
    return start.restated(start.response, start.statistics + total(parts))

"""Held-out trials pick the response's rise, an earlier model's weight, the trust and the bars."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING, TypeVar

from bci_speller.decoding.decoder import Epoch
from bci_speller.decoding.expectation import Expectation
from bci_speller.decoding.statistics import Statistics, total
from bci_speller.decoding.validation import HeldOut, assess, fit_trust, surprise

if TYPE_CHECKING:
    from bci_speller.decoding.beamformer import Beamformer

FOLDS = 5
EARLIER_WEIGHTS = (0.5, 0.15)  # tried for an earlier model's statistics
Fitted = TypeVar("Fitted", bound="Beamformer")


def calibrate(
    blank: Fitted, epochs: Sequence[Epoch], trust: float | None, earlier: Beamformer | None
) -> tuple[Fitted, Expectation]:
    count, whitener = min(FOLDS, len(epochs)), blank.rough_whitener(epochs)
    # Folds are consecutive trials, so that they differ from each other as spelling will.
    edges = [fold * len(epochs) // count for fold in range(count + 1)]
    parts, starts = [epochs[first:last] for first, last in pairwise(edges)], _starts(blank, earlier)
    folds = {
        response: [total(start.measure(e, e.cued, whitener) for e in part) for part in parts]
        for response, start in {start.response: start for start in starts}.items()
    }
    if count == 1:
        return _plus(starts[0], folds[starts[0].response]), Expectation(trials=1, untested=True)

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
    fitted = replace(_plus(start, folds[start.response]), trust=trust, bars=bars)
    # Under wrong cues the surround learns a true map in a wrong place, and is sure of wrong keys.
    return fitted.without_surround if expectation.at_chance else fitted, expectation


def _starts(blank: Fitted, earlier: Beamformer | None) -> list[Fitted]:
    """What a calibration may add its trials to; the first serves if none can be tested."""
    starts = [(replace(blank.response, rise=r), blank.statistics) for r in blank.response.rises]
    if earlier is not None and earlier.response.lags == blank.response.lags:
        response = replace(earlier.response, calibrated=blank.setup, slip=blank.response.slip)
        starts[:0] = [(response, earlier.statistics * weight) for weight in EARLIER_WEIGHTS]
    return [replace(blank, response=response, statistics=sums) for response, sums in starts]


def _plus(start: Fitted, parts: Sequence[Statistics]) -> Fitted:
    return replace(start, statistics=start.statistics + total(parts))

"""Responses to flicker at a frequency and phase (SSVEP)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from bci_speller.core.arrays import Floats
from bci_speller.core.errors import SpellerError
from bci_speller.core.markers import Setup, Trial
from bci_speller.paradigms.responses.base import Response, Rhythm, require_same_rate

AT_ONSET = 0.2  # of its full size, for a response that rises


@dataclass(frozen=True)
class FlickerResponse(Response):
    """The drives are a square wave's two edges, or a sine's luminance and its second harmonic."""

    def keyed(self, trial: Trial, first: int, last: int) -> Floats:
        setup = trial.setup
        hertz, phases = (
            np.array(setup.details[name])[:, None] for name in ("frequencies", "phases")
        )
        frames = self.ticks(trial, setup.frame_rate, first, last)
        step = 2 * np.pi * hertz / setup.frame_rate
        angle = step * frames + phases
        if setup.details["waveform"] == "square":
            lit, before = np.sin(angle + 1e-4) > 0, (np.sin(angle - step + 1e-4) > 0) & (frames > 0)
            drawn = [lit > before, lit < before]
        else:
            drawn = [np.sin(angle) / 2, np.sin(2 * angle) / 2]
        impulses = self.impulses(frames / setup.frame_rate, first, last)
        if self.rise:
            impulses *= np.interp(np.arange(first, last) / self.rate, (0, self.rise), (AT_ONSET, 1))
        return np.stack([drive @ impulses for drive in drawn], axis=-1)

    def rhythms(self, setup: Setup) -> list[Rhythm]:
        table = zip(setup.details["frequencies"], setup.details["phases"], strict=True)
        return [(round(hertz, 3), round(phase % (2 * np.pi), 3)) for hertz, phase in table]

    def check(self, calibrated: Setup, setup: Setup) -> None:
        require_same_rate("refresh rate", calibrated.frame_rate, setup.frame_rate)
        before, now = calibrated.details["waveform"], setup.details["waveform"]
        if before != now:
            raise SpellerError(
                f"The model was calibrated on {before} flicker and cannot serve {now} flicker. "
                f"Set the waveform to {before}, or calibrate again."
            )


FLICKER = FlickerResponse(
    band=(2, 45),
    rate=125,
    lags=10,
    seconds=0.4,
    tail=0.1,
    memory=0.05,
    steadiness=10,
    peak=0.12,
    spread=3.0,
    smoothness=0.006,
    caution=0.8,  # a slip of a frame or two looks just like another phase
    kinds=2,
    shortest_cold=0.95,
    rise=0.5,
    rises=(0.5, 0.0),
)

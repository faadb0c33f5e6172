"""What the whitened EEG of a trial is expected to hold, for each key."""

from __future__ import annotations

import numpy as np

from bci_speller.core.arrays import Floats
from bci_speller.core.lags import lagged
from bci_speller.core.markers import Trial
from bci_speller.decoding.fitting import Filter
from bci_speller.decoding.noise import beat
from bci_speller.paradigms.responses.base import Response

BEATS = 2  # in a block of templates
KEPT_BLOCKS = 64


def expected(
    fitted: Filter, response: Response, trial: Trial, first: int, last: int
) -> tuple[Floats, Floats]:
    """The background (time, component) and the templates (time, key, first components)."""
    common = response.common(trial, first - response.taps, last - 1)[:, None]
    templates = response.evoked(trial, first, last, fitted.pattern)
    if trial.duration is not None:
        last = min(last, int((trial.duration + response.tail) * response.rate + 1e-6) + 1)
    for key, rhythm in enumerate(response.rhythms(trial.setup) if fitted.leftovers else ()):
        if rhythm in fitted.leftovers:
            leftover = fitted.leftovers[rhythm][first:last]
            templates[key, : len(leftover)] += leftover
    background = lagged(common, response.taps) @ fitted.background
    return background, np.ascontiguousarray(templates.transpose(1, 0, 2))


class Templates:
    """Makes them a block at a time. Those that no flash bears on serve later trials as well."""

    def __init__(self, fitted: Filter, response: Response, trial: Trial) -> None:
        self._filter, self._response, self._trial = fitted, response, trial
        self._size = BEATS * beat(response)
        setup = trial.setup
        self._stimuli = repr(
            (len(setup.keys), setup.frame_rate, setup.details, response.cells(setup))
        )
        self._made_for: tuple[int, int, float | None] | None = None
        self._block: tuple[Floats, Floats] = np.zeros(0), np.zeros(0)

    def rows(self, first: int, count: int) -> tuple[Floats, Floats]:
        """As `expected`, for rows within one beat."""
        trial, offset = self._trial, first % self._size
        wanted = (first - offset, len(trial.flashes), trial.duration)
        if wanted != self._made_for:
            self._made_for, self._block = wanted, self._make(first - offset)
        return self._block[0][offset : offset + count], self._block[1][offset : offset + count]

    def _make(self, first: int) -> tuple[Floats, Floats]:
        trial, made, last = self._trial, self._filter.made, first + self._size
        if trial.flashes:
            return expected(self._filter, self._response, trial, first, last)
        ends_here = (
            trial.duration is not None and trial.duration < last / self._response.rate + 0.05
        )
        key = (self._stimuli, first, round(trial.duration or 0.0, 5) if ends_here else None)
        if (block := made.get(key)) is None:
            if len(made) >= KEPT_BLOCKS:
                made.clear()
            block = made[key] = expected(self._filter, self._response, trial, first, last)
        return block

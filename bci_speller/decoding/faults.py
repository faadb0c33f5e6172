"""Faults that show in raw samples, and what a carer is told about unusable EEG."""

from __future__ import annotations

from array import array

import numpy as np

from bci_speller.core.arrays import Bools, Floats

FLAT_SECONDS = 0.1  # living EEG never holds one value for this long
LARGEST = 1e10  # microvolts; beyond it a value is damage
STALE_SECONDS = 10.0  # how far back repeated samples are recognised

GAP = "EEG was missing. Check the amplifier's cable, battery and program."
STALE = "The amplifier repeated old samples. Restart its program, and check its cable and battery."
NO_CHANNELS = (
    "Most channels were flat, railed or invalid. Check the cap, and the reference and ground "
    "electrodes."
)
TOO_LARGE = (
    "The EEG was far larger than in calibration. Check the reference and ground electrodes and "
    "the amplifier's unit, and let the user relax."
)
TOO_SMALL = (
    "The EEG was far smaller than in calibration. Check that the cap is plugged in, and the "
    "amplifier's unit and gain."
)


class DeadChannels:
    """Finds where a channel is flat, railed or not a number."""

    def __init__(self, rate: float, channels: int) -> None:
        self._limit = max(8, round(FLAT_SECONDS * rate))
        self._last: Floats = np.zeros((1, channels))
        self._run = np.zeros(channels, int)  # samples for which each has held its value

    def feed(self, values: Floats) -> tuple[Floats, Bools | None, Bools | None]:
        """The values made finite, where they are dead, and where a flat stretch has just ended.

        All are (time, channel); None stands for nowhere.
        """
        with np.errstate(invalid="ignore"):
            raw = np.concatenate([self._last, values])
        invalid = None
        if not -LARGEST < raw.min() <= raw.max() < LARGEST:
            invalid = ~(abs(raw) < LARGEST)
            latest = np.maximum.accumulate(~invalid * np.arange(len(raw))[:, None])
            raw, invalid = np.take_along_axis(raw, latest, axis=0), invalid[1:]
        self._last = raw[-1:]
        same = raw[1:] == raw[:-1]
        if not (np.count_nonzero(same) or np.count_nonzero(self._run)):
            return raw[1:], invalid, None
        before, self._run = self._run, 0 * self._run
        held = same.sum(axis=0)
        watched = (same[-1] | (before + held >= self._limit)).nonzero()[0]
        if not len(watched):
            return raw[1:], invalid, None
        rows = np.arange(1, len(raw))[:, None]
        runs = rows - np.maximum.accumulate(np.where(same[:, watched], -before[watched], rows))
        self._run[watched] = runs[-1]
        if max(runs.max(), before.max()) < self._limit:
            return raw[1:], invalid, None
        flat = np.zeros(raw.shape, bool)
        flat[0], flat[1:, watched] = before >= self._limit, runs >= self._limit
        return raw[1:], flat[1:] if invalid is None else flat[1:] | invalid, flat[:-1] > flat[1:]


class Repeats:
    """Finds samples that a stalled buffer offers again under new stamps.

    Only one sample in each `_limit` is indexed: any stretch long enough to count holds one.
    """

    def __init__(self, rate: float, channels: int) -> None:
        self._reach = round(STALE_SECONDS * rate)
        self._limit = max(8, 32 // channels)  # few channels of whole numbers agree by chance
        self._salt = np.random.default_rng(0).integers(1, 2**63, channels, np.uint64) | np.uint64(1)
        self._history = array("Q")  # the latest samples' checksums
        self._index: dict[int, int] = {}  # a checksum: the number of its sample
        self._count = self._run = self._lag = 0

    def feed(self, raw: Floats) -> list[tuple[int, int]]:
        """The first and last row of each stale stretch of `raw`, (time, channel) float64."""
        self._forget()
        summed = raw.view(np.uint64) @ self._salt
        self._history.frombytes(summed.tobytes())
        checksums, limit = summed.tolist(), self._limit
        first, self._count = self._count, self._count + len(raw)
        distinct = len(set(checksums)) == len(raw)
        if distinct and not self._run and self._index.keys().isdisjoint(checksums):
            for row in range(-first % limit, len(raw), limit):
                self._index[checksums[row]] = first + row
            return []
        stale: list[tuple[int, int]] = []
        for row, checksum in enumerate(checksums):
            self._follow(first + row, checksum)
            if self._run >= limit:
                joins = stale and stale[-1][1] == row - 1
                stale.append((stale.pop()[0] if joins else row, row))
        return stale

    def _follow(self, number: int, checksum: int) -> None:
        if self._run and self._echoes(number):
            self._run += 1
        else:
            self._run, self._lag = 0, number - self._index.get(checksum, number)
            if 0 < self._lag <= self._reach:
                while self._run < self._limit and self._echoes(number - self._run):
                    self._run += 1
        if number % self._limit == 0:
            self._index[checksum] = number

    def _echoes(self, number: int) -> bool:
        """One value held is no echo: that is flat channels, which are found elsewhere."""
        history, place = self._history, number - self._count + len(self._history)
        return place >= self._lag and (
            history[place - self._lag] == history[place] != history[place - 1]
        )

    def _forget(self) -> None:
        if len(self._history) > 2 * self._reach + self._limit:
            del self._history[: -self._reach - self._limit]
            oldest = self._count - self._reach
            self._index = {key: number for key, number in self._index.items() if number >= oldest}

"""Learns from trials whose selection is not deleted, off the real-time path yet repeatably."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable
from concurrent.futures import Executor, Future
from dataclasses import dataclass, replace

import numpy as np

from bci_speller.core.arrays import Floats
from bci_speller.decoding.beamformer import Beamformer
from bci_speller.decoding.cutting import EPSILON
from bci_speller.decoding.decoder import Epoch
from bci_speller.decoding.statistics import Statistics, total

SETTLING = 0.25  # seconds of EEG, at least, between a lesson and the first trial that it serves
REVOCABLE = 12  # the latest selections, whose deletion takes them out of the model again
CONFIRMED = 0.5  # the selected key's probability given the whole trial, later responses too
CARRIED = 0.9  # the most that a retry is believed to be aimed at the same key
MOST_GUESSES = 8  # undecided trials in a row that teach; after more, the user may be away
GROWTH = 0.07  # share of new data that is worth a refit
MEMORY = 900.0  # seconds of trials; older ones fade
LEAD_RANGE = (-6.0, 6.0)  # nats by which the learned model leads the one it began as
DOUBT = 0.02  # that a kept selection was right, or a deleted one wrong


@dataclass(frozen=True)
class Example:
    """A whole trial, and the key that it selected or, left undecided, pointed to."""

    epoch: Epoch
    key: int
    prior: Floats | float = 1.0  # (key,)
    retried: tuple[Epoch, ...] = ()  # the undecided tries before it, at the same key
    selected: bool = True


@dataclass(frozen=True)
class _Lesson:
    number: int | float
    statistics: Statistics | None  # None if the whole trial did not bear the selection out
    selected: bool
    learned: float = 0.5  # the key's probability under the model in use
    original: float = 0.5  # and under the one it began as


class Study:
    """What has been learnt. Each method gives the decoder to use from then on."""

    def __init__(self, original: Beamformer) -> None:
        self.decoder = self._original = original
        self._settled = original.statistics
        self._lessons: deque[_Lesson] = deque()
        self._lead = self._unused_rows = 0.0
        self._guesses = 0  # since the last selection

    def learn(self, example: Example) -> Beamformer:
        epoch, key = example.epoch, example.key
        if not example.selected:
            return self._guess(epoch, key)
        self._guesses = 0
        chances = [
            _chance(each, epoch, key, example.prior) for each in (self.decoder, self._original)
        ]
        epochs = [*self._take_back(example), epoch] if chances[0] >= CONFIRMED else []
        self._add(_Lesson(epoch.trial.number, self._measure(epochs, key), True, *chances))
        return self._compare(_log_odds(*chances)) or self._refit_if_due()

    def retract(self, number: int | float) -> Beamformer:
        for place in reversed(range(len(self._lessons))):
            if (lesson := self._lessons[place]).number == number:
                del self._lessons[place]
                wrong = _log_odds(1 - lesson.learned, 1 - lesson.original)
                kept = _log_odds(lesson.learned, lesson.original)
                return self._compare(wrong - kept) or self.refit()
        return self.decoder

    def refit(self) -> Beamformer:
        recent = [lesson.statistics for lesson in self._lessons if lesson.statistics]
        statistics = total([self._settled, *recent])
        if statistics is not self.decoder.statistics:
            self.decoder, self._unused_rows = replace(self.decoder, statistics=statistics), 0.0
            self.decoder.filter()
        return self.decoder

    def _guess(self, epoch: Epoch, key: int) -> Beamformer:
        """Nobody vouches for it, so it has no say in whether learning has gone wrong."""
        self._guesses += 1
        if self._guesses <= MOST_GUESSES:
            self._add(_Lesson(epoch.trial.number, self._measure([epoch], key), False))
        return self._refit_if_due()

    def _measure(self, epochs: list[Epoch], key: int) -> Statistics | None:
        whitener = self.decoder.filter().whitener
        parts = [self.decoder.measure(epoch, key, whitener) for epoch in epochs]
        return total(parts) if parts else None

    def _add(self, lesson: _Lesson) -> None:
        self._lessons.append(lesson)
        self._unused_rows += lesson.statistics.rows if lesson.statistics else 0
        while sum(each.selected for each in self._lessons) > REVOCABLE:
            if oldest := self._lessons.popleft().statistics:
                fading = min(1.0, MEMORY * self.decoder.response.rate / self._settled.rows)
                self._settled = self._settled * fading + oldest

    def _refit_if_due(self) -> Beamformer:
        due = self._unused_rows >= GROWTH * self.decoder.statistics.rows
        return self.refit() if due else self.decoder

    def _take_back(self, example: Example) -> list[Epoch]:
        """Unlearns the guesses made of the earlier tries, and gives those that fit the key."""
        numbers = [each.trial.number for each in example.retried]
        while self._lessons and not (last := self._lessons[-1]).selected and last.number in numbers:
            numbers.remove(self._lessons.pop().number)
        keys = len(example.epoch.trial.setup.keys)
        prior = (1 - CARRIED) / keys + CARRIED * (np.arange(keys) == example.key)
        return [
            each
            for each in example.retried
            if _chance(self.decoder, each, example.key, prior) >= CONFIRMED
        ]

    def _compare(self, nats: float) -> Beamformer | None:
        """Falls back to the original once that has foretold the user's choices clearly better."""
        self._lead = min(self._lead + nats, LEAD_RANGE[1])
        if self._lead > LEAD_RANGE[0]:
            return None
        self.decoder, self._settled = self._original, self._original.statistics
        self._lead = self._unused_rows = 0.0
        self._lessons.clear()
        return self.decoder


def _chance(decoder: Beamformer, epoch: Epoch, key: int, prior: Floats | float) -> float:
    chances = decoder.probabilities(epoch) * prior
    return float(chances[key] / chances.sum())


def _log_odds(learned: float, original: float) -> float:
    return math.log((learned + DOUBT) / (original + DOUBT))


class Learner:
    """Runs a study on the executor. Which trial first gains by a lesson depends on stamps alone."""

    def __init__(self, decoder: Beamformer, executor: Executor | None) -> None:
        self.decoder = decoder  # in use
        decoder.filter()  # now, not in the first trial
        self._study, self._executor = Study(decoder), executor
        self._coming: deque[tuple[float, Future[Beamformer]]] = deque()

    def learn(self, stamp: float, example: Example) -> None:
        self._submit(stamp, lambda: self._study.learn(example))

    def retract(self, stamp: float, number: int | float) -> None:
        self._submit(stamp, lambda: self._study.retract(number))

    def decoder_at(self, stamp: float) -> Beamformer:
        """For a trial that starts then. Waits for a refit that is due and not yet done."""
        while self._coming and self._coming[0][0] + SETTLING <= stamp + EPSILON:
            self.decoder = self._coming.popleft()[1].result()
        return self.decoder

    def finish(self) -> Beamformer:
        self._submit(-math.inf, self._study.refit)
        return self.decoder_at(math.inf)

    def _submit(self, stamp: float, job: Callable[[], Beamformer]) -> None:
        before = self._coming[-1][1] if self._coming else None

        def in_turn() -> Beamformer:
            if before is not None:
                before.result()
            return job()

        if self._executor is None:
            future: Future[Beamformer] = Future()
            future.set_result(job())
        else:
            future = self._executor.submit(in_turn)
        self._coming.append((stamp, future))

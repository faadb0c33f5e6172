"""EEG that follows the screen, made without the simulated participant, which may change."""

import numpy as np

from bci_speller.core.eeg import EegInfo, Samples
from bci_speller.core.markers import Marker, Setup
from bci_speller.core.recording import Recording

FLICKER = {"frequencies": [7.0, 9.0, 9.0], "phases": [0.0, 0.0, 3.1], "waveform": "sine"}
SETUP = Setup("ssvep", 60.0, ("a", "b", "c"), FLICKER, display_delay=0.02)


def following(seed, microvolts=1.5):
    """Six trials in which Oz follows the cued key, 0.1 s late."""
    stamps = np.arange(2000) / 100
    values, markers = (
        np.random.default_rng(seed).normal(size=(2000, 2)),
        [Marker(0, SETUP.fields())],
    )
    for trial in range(6):
        start, key = 2.0 + 3 * trial, trial % 3
        age = stamps - start - 0.1
        angle = 2 * np.pi * FLICKER["frequencies"][key] * age + FLICKER["phases"][key]
        values[:, 0] += microvolts * np.sin(angle) * ((age > 0) & (age < 2))
        markers.append(Marker(start, {"event": "trial_start", "trial": trial, "cue": "abc"[key]}))
        markers.append(Marker(start + 2, {"event": "trial_end", "trial": trial}))
    return Recording.of(EegInfo(("Oz", "Cz"), 100.0), Samples(stamps, values), markers)


def coded(seed):
    """Six trials in which Oz follows the cued key's code, 0.1 s late."""
    bits = np.random.default_rng(0).integers(0, 2, (3, 60))
    details = {"codes": ["".join(map(str, code)) for code in bits], "bit_rate": 30.0}
    values = np.random.default_rng(seed).normal(size=(2400, 2))
    markers = [Marker(0, Setup("cvep", 60.0, ("a", "b", "c"), details).fields())]
    for trial in range(6):
        start, key = 2 + 3 * trial, trial % 3
        values[120 * start + 12 : 120 * start + 252, 0] += 2 * bits[key].repeat(4)
        markers.append(Marker(start, {"event": "trial_start", "trial": trial, "cue": "abc"[key]}))
        markers.append(Marker(start + 2, {"event": "trial_end", "trial": trial}))
    return Recording.of(
        EegInfo(("Oz", "Cz"), 120.0), Samples(np.arange(2400) / 120, values), markers
    )


def flashed(seed, target=1.5, surround=0.0, late=0.0):
    """Twelve trials on 3 rows of 4 keys, with no `cells`. Cz answers the flashes of the cued key;
    Oz those above and below it, and PO7 those left and right of it, with opposite signs."""
    rng, keys, stamps = np.random.default_rng(seed), "abcdefghijkl", np.arange(9000) / 100
    cells = np.array([divmod(place, 4) for place in range(12)])
    lines = [np.flatnonzero(cells[:, axis] == at) for axis in (0, 1) for at in range(3 + axis)]
    values = rng.normal(size=(len(stamps), 3))
    markers = [Marker(0, Setup("p300", 60.0, tuple(keys)).fields())]
    for trial, cue in enumerate(rng.permutation(12)):
        start = 2.0 + 7 * trial
        markers.append(Marker(start, {"event": "trial_start", "trial": trial, "cue": keys[cue]}))
        for number, line in enumerate(np.concatenate([rng.permutation(7) for _ in range(4)])):
            onset, lit = start + 0.2 * number, lines[line]
            markers.append(Marker(onset, {"event": "flash", "keys": [keys[key] for key in lit]}))
            age = stamps - onset - late
            offsets = cells[lit] - cells[cue]
            pull = (offsets / np.maximum((offsets**2).sum(axis=1, keepdims=True), 1)).sum(axis=0)
            values[:, 0] += target * (cue in lit) * _wave(age - 0.3)
            values[:, 1:] += surround * np.outer(_wave(age - 0.15), pull)
        markers.append(Marker(start + 5.6, {"event": "trial_end", "trial": trial}))
    return Recording.of(EegInfo(("Cz", "Oz", "PO7"), 100.0), Samples(stamps, values), markers)


def _wave(age):
    return np.exp(-((age / 0.02) ** 2))

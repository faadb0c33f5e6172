"""Maximum-length binary sequences, and the Gold codes made from them."""

from functools import cache

import numpy as np

# The stages of a shift register that feed back, for each length of register.
TAPS = {5: (5, 3), 6: (6, 5), 7: (7, 6), 8: (8, 6, 5, 4), 9: (9, 5), 10: (10, 7)}
# Every so many bits of an m-sequence make another that resembles it least; 8 stages have no best.
DECIMATIONS = {5: 3, 6: 5, 7: 3, 8: 7, 9: 3, 10: 5}


def shift_register(taps: tuple[int, ...]) -> str:
    """The first 2ⁿ − 1 bits out of a register of n stages that starts full of ones."""
    stages = [1] * max(taps)
    bits = []
    for _ in range(2 ** len(stages) - 1):
        bits.append(stages[-1])
        stages = [sum(stages[tap - 1] for tap in taps) % 2, *stages[:-1]]
    return "".join(map(str, bits))


def is_m_sequence(code: str) -> bool:
    """Whether the circular autocorrelation, of bits as ±1, is −1 at every lag but 0."""
    signs = np.array([1 if bit == "1" else -1 for bit in code])
    return all(signs @ np.roll(signs, lag) == -1 for lag in range(1, len(code)))


@cache
def m_sequence(length: int) -> str:
    code = shift_register(TAPS[length.bit_length()])
    if len(code) != length or not is_m_sequence(code):
        raise ValueError(f"there is no m-sequence of {length} bits")
    return code


@cache
def gold_codes(length: int) -> tuple[str, ...]:
    """As many as they have bits, the most evenly lit first. None is a lag of another."""
    first = np.array([bit == "1" for bit in m_sequence(length)])
    second = first[np.arange(length) * DECIMATIONS[length.bit_length()] % length]
    codes = (
        "".join("01"[bit] for bit in (first ^ np.roll(second, lag)).tolist())
        for lag in range(length)
    )
    return tuple(sorted(codes, key=lambda code: abs(2 * code.count("1") - length)))

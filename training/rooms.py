"""Impulse responses: measured ones made as small as a home's rooms, and simulated ones."""

import numpy as np
import scipy.fft

from .audio import RATE, Floats

LENGTH = RATE
SECONDS = np.arange(LENGTH, dtype=np.float32) / RATE
OCTAVES_HZ = np.array([125, 250, 500, 1000, 2000, 4000, 8000])


def decay(rt60_s: float) -> Floats:
    """An envelope that falls by 60 dB in `rt60_s` seconds."""
    return np.asarray(np.exp(-6.9 * SECONDS / np.float32(rt60_s)), np.float32)


def with_direct_sound(reflections: Floats, random: np.random.Generator) -> Floats:
    """Puts a direct path before the reflections, from 16 dB below their energy to 8 dB above."""
    response = reflections / np.linalg.norm(reflections)
    response[0] += 10 ** (random.uniform(-16, 8) / 20)
    return np.asarray(response, np.float32)


def simulated(random: np.random.Generator) -> Floats:
    """Echoes that thicken into noise, and die away at a different rate in each octave."""
    rt60_s = random.uniform(0.15, 0.95)
    thickens_in_s = random.uniform(0.005, 0.05)
    density = np.minimum(1, 0.01 + (SECONDS / thickens_in_s) ** 2)
    echoes = random.normal(size=LENGTH) * (random.random(LENGTH) < density) / np.sqrt(density)
    echoes[: random.integers(10, 120)] = 0
    spectrum = scipy.fft.rfft(echoes.astype(np.float32))
    hz = np.arange(len(spectrum)) * RATE / LENGTH
    tilt = random.uniform(-0.35, 0.05)
    reflections = np.zeros(LENGTH, np.float32)
    for centre_hz, share in zip(OCTAVES_HZ, np.eye(len(OCTAVES_HZ)), strict=True):
        octave = scipy.fft.irfft(spectrum * np.interp(hz, OCTAVES_HZ, share).astype(np.float32))
        reflections += octave * decay(rt60_s * (centre_hz / 700) ** tilt * random.uniform(0.8, 1.2))
    return with_direct_sound(reflections, random)


def from_measured(measured: Floats, random: np.random.Generator) -> Floats:
    """A measured response, from its direct sound on, stretched a little and damped."""
    start = np.argmax(np.abs(measured) > 0.3 * np.abs(measured).max())
    at = max(0, int(start) - 8) + np.arange(LENGTH) * random.uniform(0.9, 1.4)
    response = np.interp(at, np.arange(len(measured)), measured, right=0)
    response *= decay(random.uniform(0.35, 1.5))
    return np.asarray(response / np.linalg.norm(response), np.float32)


def many(measured: list[Floats], count: int, random: np.random.Generator) -> list[Floats]:
    """`count` responses, a third of them from the measured ones."""
    return [
        simulated(random) if k % 3 else from_measured(measured[k // 3 % len(measured)], random)
        for k in range(count)
    ]

"""The front end in the integers that the Rust code and a chip use, and the file of weights.

This works on a whole recording at once, and shares no code with the streaming Rust version. A test
there holds the two to the same bits.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from . import spectrum
from .audio import Integers
from .network import LANES, Dense, Network
from .spectrum import FFT, WINDOW

HOP = 320
LEAST_LEVEL = 195
# More frames than the level and the network remember.
SILENT_FRAMES = 100


@dataclass(frozen=True)
class Layer:
    """One matrix, with the filter before it if it is a block's."""

    weights: Integers
    steps: Integers
    biases: Integers
    bits: int
    taps: Integers
    offsets: list[int]

    def apply(self, inputs: Integers) -> Integers:
        """From 128ths to 32nds."""
        return shift_rounded(inputs @ self.weights.T * self.steps + (self.biases << 8), 12)

    def packed(self) -> bytes:
        """The layer as `sw/features/src/weights.rs` reads it."""
        weights = self.weights
        if self.bits == 4:
            weights = (weights[:, 0::2] & 15) | (weights[:, 1::2] << 4)
        rows = np.column_stack([weights, self.steps, self.biases, self.biases >> 8])
        return bytes(int(value) & 255 for value in [*self.taps.ravel(), *rows.ravel()])


def shift_rounded(values: Integers, bits: int) -> Integers:
    return (values + (1 << (bits - 1))) >> bits


def nearest(values: object) -> Integers:
    return np.asarray(np.round(np.asarray(values)), np.int64)


def layers_of(network: Network) -> list[Layer]:
    def layer(dense: Dense, taps: object, offsets: list[int]) -> Layer:
        weights, steps = (nearest(each.detach()) for each in dense.integers())
        biases = nearest(dense.bias.detach() * 512)
        return Layer(weights, steps, biases, dense.bits, nearest(taps), offsets)

    blocks = [layer(b.mix, b.integer_taps().detach(), b.offsets) for b in network.each_block()]
    return [layer(network.first, [], []), *blocks, layer(network.last, [], [])]


def logarithm(powers: Integers) -> Integers:
    """In eighths of a doubling, from the leading five bits."""
    eighths = [0, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 7, 8]

    def one(power: int) -> int:
        top = max(power.bit_length() - 1, 0)
        return 8 * top + eighths[(power << 4 >> top) & 15]

    return np.array([one(int(power)) for power in powers.ravel()]).reshape(powers.shape)


def transform(real: Integers, imaginary: Integers) -> tuple[Integers, Integers]:
    """A radix-2 FFT along the last axis, which rounds each turned value."""
    size = real.shape[-1]
    if size == 1:
        return real, imaginary
    even_re, even_im = transform(real[..., 0::2], imaginary[..., 0::2])
    odd_re, odd_im = transform(real[..., 1::2], imaginary[..., 1::2])
    angles = 2 * np.pi * np.arange(size // 2) / size
    cos, sin = nearest(32768 * np.cos(angles)), nearest(-32768 * np.sin(angles))
    re = shift_rounded(odd_re * cos - odd_im * sin, 15)
    im = shift_rounded(odd_re * sin + odd_im * cos, 15)
    return np.hstack([even_re + re, even_re - re]), np.hstack([even_im + im, even_im - im])


def log_bands(samples: Integers) -> Integers:
    """(frames, 2 windows, bands), with SILENT_FRAMES more at each end."""
    frames = -(-len(samples) // HOP) + 2 * SILENT_FRAMES
    lead = SILENT_FRAMES * HOP + (WINDOW - HOP // 2) // 2
    differences = np.pad(np.diff(samples, prepend=samples[:1]), (lead, lead + 2 * HOP))
    hann = nearest(32768 * np.sin(np.pi * (np.arange(WINDOW) + 0.5) / WINDOW) ** 2)
    windows = sliding_window_view(differences, WINDOW)[:: HOP // 2][: 2 * frames]
    padded = np.pad(shift_rounded(windows * hann, 12), ((0, 0), (0, FFT - WINDOW)))
    re, im = transform(padded[0::2], padded[1::2])
    bins = np.arange(FFT // 2 + 1)
    re, im, mirror_re, mirror_im = re[:, bins], im[:, bins], re[:, -bins], im[:, -bins]
    earlier = (re + mirror_re) ** 2 + (im - mirror_im) ** 2
    later = (im + mirror_im) ** 2 + (re - mirror_re) ** 2
    weights = nearest(16 * spectrum.triangles(np.round(spectrum.EDGES_HZ)) + 1e-4)
    powers = np.stack([earlier, later], axis=1).astype(np.uint64) @ weights.astype(np.uint64)
    return logarithm(powers) - logarithm(weights.sum(axis=0))


def frames_of(samples: Integers, layers: list[Layer]) -> Integers:
    """For each 20 ms of 18-bit samples: the lanes, speech, doubt and loudness."""
    logs = log_bands(samples)
    loudest = np.maximum(logs[..., : spectrum.LEVEL_BANDS].max(axis=(1, 2)), 0)
    around = np.pad(loudest, (spectrum.LEVEL_BEHIND, spectrum.LEVEL_AHEAD))
    level = sliding_window_view(around, len(around) - len(loudest) + 1).max(axis=1)
    level = np.maximum(level, LEAST_LEVEL)
    beside = np.column_stack([logs.reshape(len(logs), -1), loudest]) - level[:, None]
    rise = np.diff(level, prepend=level[0]).clip(-127, 127)
    inputs = np.column_stack(
        [beside.clip(spectrum.LOWEST, spectrum.HIGHEST) - spectrum.MIDDLE, rise]
    )

    first, *blocks, last = layers
    hidden = first.apply(4 * inputs).clip(0, 255)
    for block in blocks:
        tapped = np.stack([np.roll(hidden, -offset, axis=0) for offset in block.offsets])
        filtered = shift_rounded((tapped * block.taps[:, None]).sum(axis=0), 4)
        hidden = (hidden + block.apply(filtered)).clip(0, 255)
    outputs = last.apply(4 * hidden)
    lanes = ((outputs[:, :LANES] + 128) >> 4).clip(0, 15)
    speech, doubt = outputs[:, LANES].clip(-127, 127), ((outputs[:, -1] + 96) >> 2).clip(0, 63)
    return np.column_stack([lanes, speech, doubt, loudest])[SILENT_FRAMES:-SILENT_FRAMES]

"""Mel band powers in floating point: what `integers.py` and the Rust code compute in integers."""

import numpy as np
import scipy.fft
import torch
from numpy.lib.stride_tricks import sliding_window_view
from torch import Tensor
from torch.nn import functional

from .audio import RATE, Floats

WINDOW = 400
FFT = 512
BANDS = 31
# The level is read from the bands that a telephone keeps, so that it is the same through one.
LEVEL_BANDS = 22
# The level is that of the loudest band from this many 20 ms frames back to this many ahead.
LEVEL_BEHIND, LEVEL_AHEAD = 40, 3
# Logarithms of power count eighths of a doubling, which are 0.376 dB each.
LOG_STEPS = 8
LOWEST, HIGHEST, MIDDLE = -160, 31, -80
INPUTS = 2 * BANDS + 2

BIN_HZ = np.arange(FFT // 2 + 1) * RATE / FFT
HANN = (0.5 - 0.5 * np.cos(2 * np.pi * (np.arange(WINDOW) + 0.5) / WINDOW)).astype(np.float32)
EDGES_HZ = 700 * np.geomspace(1 + 80 / 700, 1 + 7600 / 700, BANDS + 2) - 700
CENTRES_HZ = EDGES_HZ[1:-1]
# Turns a band's power back into its share of the sound's power, before pre-emphasis.
LOUDNESS = (EDGES_HZ[2:] - EDGES_HZ[:-2]) / np.sin(np.pi * CENTRES_HZ / RATE) ** 2


def triangles(edges_hz: Floats, least_reach_hz: float = 0) -> Floats:
    """Each bin's weight in each band, from 0 to 1."""
    centres = edges_hz[1:-1]
    below = np.maximum(centres - edges_hz[:-2], least_reach_hz)
    above = np.maximum(edges_hz[2:] - centres, least_reach_hz)
    offset = BIN_HZ[:, None] - centres
    weights = np.maximum(0, np.minimum(1 + offset / below, 1 - offset / above))
    return np.asarray(weights, np.float32)


def band_powers(samples: Floats, bands: Floats, hop: int = 160) -> Floats:
    """The mean power in each band, for a window centred on each `hop` of samples."""
    emphasised = np.diff(samples, prepend=samples[:1])
    padded = np.pad(emphasised, ((WINDOW - hop) // 2, WINDOW))
    windows = sliding_window_view(padded, WINDOW)[::hop][: len(samples) // hop]
    spectra = scipy.fft.rfft(windows * HANN, FFT)
    powers = (spectra.real**2 + spectra.imag**2) @ (bands / (bands.sum(axis=0) + 1e-6))
    return np.asarray(powers, np.float32)


def network_inputs(powers: Tensor, least_level: Tensor) -> Tensor:
    """Turns (batch, 10 ms frames, bands) into (batch, 20 ms frames, INPUTS), free of the gain."""
    logs = (LOG_STEPS * torch.log2(powers + 1e-30)).unflatten(1, (-1, 2))
    loudest = logs[..., :LEVEL_BANDS].amax(dim=(2, 3))
    padded = functional.pad(loudest, (LEVEL_BEHIND, LEVEL_AHEAD), value=-1e4)
    level = functional.max_pool1d(padded, LEVEL_BEHIND + LEVEL_AHEAD + 1, 1)
    level = torch.maximum(level, LOG_STEPS * torch.log2(least_level)[:, None])
    beside = torch.cat([logs.flatten(2), loudest[..., None]], dim=2) - level[..., None]
    rise = torch.diff(level, prepend=level[:, :1]).clamp(-127, 127)
    return torch.cat([beside.clamp(LOWEST, HIGHEST) - MIDDLE, rise[..., None]], dim=2) / 32

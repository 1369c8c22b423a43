"""Writes the weights for the Rust code, and the frames that it must make with them."""

from pathlib import Path

import numpy as np

from .audio import RATE, Integers, read
from .integers import frames_of, layers_of
from .network import Network

PROJECT = Path(__file__).parent.parent
CRATE = PROJECT / "sw/features"


def test_signal() -> Integers:
    """Synthetic speech, loud, faint and in noise, then the worst that 18 bits can hold."""
    random = np.random.default_rng(0)
    speech = read(PROJECT / "sw/cli/demo/fan-off.wav")[: RATE * 3 // 4] * 2**17
    noisy = speech / 8 + random.normal(3000, 300, len(speech))
    square_waves = [2**17 * (-1) ** (np.arange(RATE // 20) // half) for half in (1, 2, 8)]
    signal = np.concatenate(
        [speech, np.zeros(RATE // 10), *square_waves, noisy, speech[::2] / 3000]
    )
    return np.asarray(np.round(signal).clip(-(2**17), 2**17 - 1), np.int64)


def export(network: Network) -> None:
    layers = layers_of(network)
    (CRATE / "weights.bin").write_bytes(b"".join(layer.packed() for layer in layers))
    samples = test_signal()
    samples.astype("<i4").tofile(CRATE / "tests/samples.i32")
    np.savetxt(CRATE / "tests/frames.txt", frames_of(samples, layers), "%d")

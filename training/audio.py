"""Reads folders of audio as 16 kHz clips."""

import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import numpy.typing as npt
import soundfile
from scipy.signal import resample_poly

RATE = 16000
SUFFIXES = (".wav", ".flac", ".opus", ".ogg", ".mp3", ".g722")

Floats = npt.NDArray[np.floating]
Integers = npt.NDArray[np.integer]


@dataclass(frozen=True)
class Clip:
    """One recording. Clips with the same `source` are taken to have the same speaker."""

    samples: Floats
    source: str
    name: str
    text: str = ""


def read(file: Path) -> Floats:
    """The first channel of a file, at 16 kHz."""
    if file.suffix == ".g722":
        command = ["ffmpeg", "-v", "error", "-f", "g722", "-i", str(file), "-f", "f32le", "-"]
        decoded = subprocess.run(command, capture_output=True, check=True).stdout
        return np.frombuffer(decoded, np.float32).copy()
    try:
        samples, rate = soundfile.read(file, always_2d=True, dtype="float32")
    except soundfile.LibsndfileError as error:
        raise SystemExit(f"error: {error}\n  help: convert the file to WAV, or remove it") from None
    first = samples[:, 0] if rate == RATE else resample_poly(samples[:, 0], RATE, rate)
    return np.ascontiguousarray(first, np.float32)


def clips(folder: Path) -> Iterator[Clip]:
    """Every clip under a folder, in a fixed order.

    If the folder has an `all.tsv`, each of its rows is a clip: a file, the first sample, the end
    sample and the text, and each file is a speaker. Otherwise each audio file is a clip, and the
    folder is one speaker.
    """
    index = folder / "all.tsv"
    if index.exists():
        open_name, joined = "", np.zeros(0, np.float32)
        for row in index.read_text().splitlines():
            name, first, end, text = row.split("\t")
            if name != open_name:
                open_name, joined = name, read(folder / name)
            yield Clip(joined[int(first) : int(end)], f"{folder.name}/{name}", name, text)
        return
    files = sorted(file for file in folder.rglob("*") if file.suffix in SUFFIXES)
    if not files:
        raise SystemExit(f"error: {folder} has no audio\n  help: give a folder of {SUFFIXES} files")
    for file in files:
        yield Clip(read(file), folder.name, str(file.relative_to(folder).with_suffix("")))

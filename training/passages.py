"""Makes passages: a few seconds of one speaker's words and pauses, heard in one room."""

from dataclasses import dataclass

import numpy as np
from scipy.signal import fftconvolve

from .audio import Floats, Integers
from .labels import FRAME, SILENCE, Labelled
from .spectrum import EDGES_HZ, LOUDNESS, band_powers, triangles

FRAMES = 600


@dataclass(frozen=True)
class Speaker:
    """One speaker's clips, and how often the speaker is drawn beside the others."""

    clips: list[Labelled]
    weight: float


@dataclass(frozen=True)
class Passage:
    """FRAMES frames of 10 ms, scaled so that the speech has a power of 1."""

    # Band powers in the room, from a vocal tract of another length.
    heard: Floats
    # Band powers with no room, in bands too wide to show the pitch.
    clean: Floats
    states: Integers
    # Whether the frame comes from a recording, and not from the silence between two.
    recorded: Floats


def excerpt(clip: Labelled, whole: bool, random: np.random.Generator) -> tuple[Floats, Integers]:
    """The clip's speech, or one to three words of it, with some of any silence around them."""
    speech = np.flatnonzero(clip.states != SILENCE)
    first, end = int(speech[0]), int(speech[-1]) + 1
    if not whole:
        inner = clip.cuts[(clip.cuts > first + 4) & (clip.cuts < end - 4)]
        cuts = np.concatenate([[first], inner, [end]])
        start = int(random.integers(len(cuts) - 1))
        first, end = cuts[start], cuts[min(start + int(random.integers(1, 4)), len(cuts) - 1)]
    margin = random.choice([1, 3, 8, 25, 50])
    earlier, later = speech[speech < first], speech[speech >= end]
    first = max(first - margin, earlier[-1] + 1 if len(earlier) else 0)
    end = min(end + margin, later[0] if len(later) else len(clip.states))
    samples = clip.samples[first * FRAME : end * FRAME]
    ramp = np.arange(1, len(samples) + 1, dtype=np.float32) / random.integers(40, 320)
    return samples * np.minimum(1, np.minimum(ramp, ramp[::-1])), clip.states[first:end]


def levelled(powers: Floats) -> Floats:
    """Scaled so that the frames within 25 dB of the loudest have a mean power of 1."""
    loudness = powers @ LOUDNESS
    level = loudness[loudness >= loudness.max() * 10**-2.5].mean()
    return np.asarray(powers / (level + 1e-20), np.float32)


def passage(
    speaker: Speaker, room: Floats | None, pauses: bool, random: np.random.Generator
) -> Passage:
    """Without `pauses`, the speaker talks on as a television does."""
    # Reading the frames further apart or closer together changes the tempo and nothing else.
    hop = int(random.integers(130, 235))
    length = FRAMES * hop // FRAME + 1
    dry = np.zeros(length * FRAME, np.float32)
    states, recorded = np.full(length, SILENCE), np.zeros(length, np.float32)
    at = int(random.integers(80)) if pauses else 0
    while at < length:
        clip = speaker.clips[random.integers(len(speaker.clips))]
        samples, labels = excerpt(clip, not pauses or random.random() < 0.25, random)
        labels = labels[: length - at]
        gain = 10 ** (random.normal(0, 2) / 20) / clip.level
        dry[at * FRAME : (at + len(labels)) * FRAME] = samples[: len(labels) * FRAME] * gain
        states[at : at + len(labels)] = labels
        recorded[at : at + len(labels)] = 1
        at += len(labels)
        if pauses and random.random() < 0.7:
            at += int(random.exponential(55))
    wet = dry if room is None else fftconvolve(dry, room)[: len(dry)]
    if random.random() < 0.05:
        limit = np.abs(wet).max() * random.uniform(0.15, 0.7)
        wet = np.clip(wet, -limit, limit)
    height = speaker.clips[0].voice_height
    # The warp differs a little along the frequency axis, as it does between people.
    warp = height ** random.uniform(0, 1.3) * np.exp(random.uniform(-0.11, 0.13))
    bends = np.interp(EDGES_HZ, [0, 400, 1200, 2500, 8000], np.exp(random.normal(0, 0.025, 5)))
    warped_hz = np.interp(EDGES_HZ * warp * bends, [0, 6000, 11000], [0, 6000, 8000])
    edges_hz = np.where(EDGES_HZ > 6000, np.maximum(warped_hz, EDGES_HZ * 0.97), warped_hz)
    adult_hz = np.interp(EDGES_HZ * height**0.7, [0, 6000, 9000], [0, 6000, 8000])
    frames = (np.arange(FRAMES) * hop + hop // 2) // FRAME
    return Passage(
        levelled(band_powers(wet, triangles(edges_hz), hop)[:FRAMES]),
        levelled(band_powers(dry, triangles(adult_hz, 200), hop)[:FRAMES]),
        states[frames],
        recorded[frames],
    )

"""Says which speech sound each 10 ms frame of a clip holds, and where the clip may be cut.

A label is a phone state: the start, the middle or the end of one phone. The labels are a model's,
and not a person's: PocketSphinx aligns English clips with their text, and a Festival voice brings
its own alignment. Any other clip is only divided into speech and silence, by its energy.
"""

import re
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

import numpy as np
from pocketsphinx import Decoder
from scipy.ndimage import binary_closing, minimum_filter1d
from scipy.signal import resample_poly

from .audio import RATE, Clip, Floats, Integers

FRAME = 160
SILENCE = -2
UNLABELLED_SPEECH = -1
STATES_A_PHONE = 3
VOWELS = "AA AE AH AO AW AY EH ER EY IH IY OW OY UH UW"
CONSONANTS = "B CH D DH F G HH JH K L M N NG P R S SH T TH V W Y Z ZH"
ENGLISH_PHONES = sorted(VOWELS.split() + CONSONANTS.split())
ENGLISH_STATES = len(ENGLISH_PHONES) * STATES_A_PHONE
# Room for the phones of one Festival voice, numbered after the English ones.
STATES = ENGLISH_STATES + 60 * STATES_A_PHONE
# Words of the training data that PocketSphinx's dictionary lacks.
EXTRA_WORDS = {"snowboy": "S N OW B OY"}


@dataclass(frozen=True)
class Labelled:
    """A clip with a label for each frame."""

    samples: Floats
    source: str
    states: Integers
    # Frames at which a word begins or ends, or failing that, at which the clip is quietest.
    cuts: Integers
    # How much higher than an adult's the voice's formants are taken to be.
    voice_height: float

    @cached_property
    def level(self) -> float:
        """The root mean square of the frames within 25 dB of the loudest."""
        power = decibels(self.samples)
        return float(np.sqrt(np.mean(10 ** (power[power >= power.max() - 25] / 10))))


def decibels(samples: Floats) -> Floats:
    """The power of each 10 ms frame."""
    frames = samples[: len(samples) // FRAME * FRAME].reshape(-1, FRAME)
    return np.asarray(10 * np.log10(frames.var(axis=1) + 1e-12), np.float32)


def voice_height(clips: list[Clip]) -> float:
    """Guesses from the pitch how short the vocal tract is: 1 for adults, up to 1.2 for children."""
    periods = []
    for clip in clips[:20]:
        for frame in np.argsort(decibels(clip.samples)[:-4])[-20:]:
            piece = clip.samples[frame * FRAME : (frame + 4) * FRAME]
            likeness = np.fft.irfft(np.abs(np.fft.rfft(piece, 2048)) ** 2)
            periods.append(36 + np.argmax(likeness[36:220]))
    return float(np.clip((RATE / np.median(periods) / 205) ** 0.6, 1, 1.2))


@cache
def english_decoder() -> Decoder:
    decoder = Decoder(samprate=RATE, lm=None, bestpath=False, topn=2, loglevel="FATAL")
    for word, phones in EXTRA_WORDS.items():
        decoder.add_word(word, phones)
    return decoder


def aligned(clip: Clip, height: float) -> Labelled | None:
    """Aligns an English clip with its text. None if a word is unknown or no alignment is found."""
    decoder = english_decoder()
    words = re.findall(r"[a-z0-9']+", clip.text.lower())
    if not words or any(decoder.lookup_word(word) is None for word in words):
        return None
    # PocketSphinx knows adults, so a child's clip is slowed until it sounds like one.
    slowed_to = round(20 * height)
    slowed = resample_poly(clip.samples, slowed_to, 20)
    pcm = (slowed / np.abs(slowed).max() * 16000).astype(np.int16).tobytes()
    states = np.full(len(slowed) // FRAME + 2, SILENCE)
    cuts = []
    try:
        decoder.set_align_text(" ".join(words))
        for finds_states in (False, True):
            if finds_states:
                decoder.set_alignment()
            decoder.start_utt()
            decoder.process_raw(pcm, full_utt=True)
            decoder.end_utt()
    except RuntimeError:
        return None
    for word in decoder.get_alignment():
        cuts += [word.start, word.start + word.duration]
        for phone in word:
            if phone.name in ENGLISH_PHONES:
                first = ENGLISH_PHONES.index(phone.name) * STATES_A_PHONE
                for number, state in enumerate(phone):
                    # PocketSphinx numbers a frame by its start, which is a frame before its middle.
                    states[state.start + 1 : state.start + 1 + state.duration] = first + number
    at = np.arange(len(clip.samples) // FRAME) * slowed_to // 20
    cut_frames = np.unique(np.array(cuts) + 1) * 20 // slowed_to
    return Labelled(clip.samples, clip.source, states[at], cut_frames, height)


def from_festival(clip: Clip, file: Path, phones: list[str]) -> Labelled:
    """Reads a Festival label file. `phones` numbers the voice's phones, and grows as they come."""
    states = np.full(len(clip.samples) // FRAME, SILENCE)
    start = 0
    for row in file.read_text().split("#\n")[1].splitlines():
        end_s, _, phone = row.split()
        end = min(round(float(end_s) * RATE / FRAME), len(states))
        if phone != "pau" and end > start:
            if phone not in phones:
                phones.append(phone)
            thirds = (2 * np.arange(end - start) + 1) * STATES_A_PHONE // (2 * (end - start))
            states[start:end] = ENGLISH_STATES + phones.index(phone) * STATES_A_PHONE + thirds
        start = end
    return Labelled(clip.samples, clip.source, states, dips(clip.samples), 1)


def by_energy(clip: Clip, height: float) -> Labelled:
    """Takes for speech what is within 35 dB of the loudest frame, with gaps of under 120 ms."""
    power = decibels(clip.samples)
    loud = np.pad(power > power.max() - 35, 12)
    speech = binary_closing(loud, np.ones(12))[12:-12]
    states = np.where(speech, UNLABELLED_SPEECH, SILENCE)
    return Labelled(clip.samples, clip.source, states, dips(clip.samples), height)


def dips(samples: Floats) -> Integers:
    """The frames that are the quietest of the 400 ms around them."""
    power = decibels(samples)
    return np.flatnonzero(power == minimum_filter1d(power, 41))

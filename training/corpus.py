"""Turns folders of speech into labelled speakers, and keeps the labels for the next run."""

import gzip
import hashlib
import pickle
from dataclasses import replace
from itertools import groupby
from pathlib import Path

from .audio import RATE, Clip, clips
from .labels import SILENCE, Labelled, aligned, by_energy, from_festival, voice_height
from .passages import Speaker

LEAST_SPEECH_FRAMES = 10
# Where Debian puts the texts of Asterisk's English prompts.
ENGLISH_PROMPTS = Path("/usr/share/doc/asterisk-core-sounds-en/core-sounds-en.txt.gz")


def with_prompt_texts(prompts: list[Clip]) -> list[Clip]:
    """Gives Asterisk's English prompts their texts, and leaves out those that are tones."""
    with gzip.open(ENGLISH_PROMPTS, "rt") as file:
        texts = dict(line.split(": ", 1) for line in file if ": " in line)
    named = [replace(clip, text=texts.get(clip.name, "")) for clip in prompts]
    return [clip for clip in named if "[" not in clip.text]


def labelled(folder: Path) -> list[Labelled]:
    """Clips with a text are taken to be English. A Festival voice has `lab` beside `wav`."""
    found = [c for c in clips(folder) if len(c.samples) > RATE // 4 and "silence" not in c.name]
    if folder.name == "en_US_f_Allison":
        found = with_prompt_texts(found)
    if (folder.parent / "lab").is_dir():
        phones: list[str] = []
        return [from_festival(c, folder.parent / "lab" / f"{c.name}.lab", phones) for c in found]
    label = aligned if any(clip.text for clip in found) else by_energy
    results: list[Labelled | None] = []
    for _, group in groupby(found, lambda clip: clip.source):
        one_speaker = list(group)
        height = voice_height(one_speaker)
        results += [label(clip, height) for clip in one_speaker]
    return [
        clip for clip in results if clip and (clip.states != SILENCE).sum() > LEAST_SPEECH_FRAMES
    ]


def speakers(folder: Path, share: float, work: Path) -> list[Speaker]:
    """A folder's speakers, who together are drawn in proportion to `share`."""
    kept = work / f"{folder.name}-{hashlib.sha256(bytes(folder.resolve())).hexdigest()[:8]}.pickle"
    if not kept.exists():
        print(f"Labelling {folder}", flush=True)
        partial = kept.with_suffix(".partial")
        partial.write_bytes(pickle.dumps(labelled(folder)))
        partial.replace(kept)
    usable: list[Labelled] = pickle.loads(kept.read_bytes())
    if not usable:
        raise SystemExit(f"error: {folder} has no usable speech\n  help: check its files and texts")
    groups = [list(group) for _, group in groupby(usable, lambda clip: clip.source)]
    return [Speaker(group, share / len(groups)) for group in groups]

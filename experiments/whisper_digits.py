"""Prints the digits that Whisper hears in each file, one line a file, and then its time.

Usage: whisper_digits.py MODEL FILE...

MODEL is a name on huggingface.co, such as openai/whisper-tiny. The files are 16-bit mono WAV
at 16 kHz. The last line is the processor time of the decoding, in seconds on one core.
"""

import re
import sys
import time
import wave

import numpy

# Only `make whisper` installs these two, which are large.
import torch  # type: ignore[import-not-found, unused-ignore]
import transformers  # type: ignore[import-not-found, unused-ignore]

NAMES = ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"]
RATE_HZ = 16_000


def spelled(text: str) -> str:
    """Whisper writes "1562." or "One, five, six, two". Both become "one five six two"."""
    tokens = re.findall(r"[0-9]|[a-z]+", text.lower())
    return " ".join(NAMES[int(token)] if token.isdigit() else token for token in tokens)


def main(name: str, files: list[str]) -> None:
    """Decodes each file greedily, as English, with no prompt and no grammar."""
    torch.set_num_threads(1)
    processor = transformers.WhisperProcessor.from_pretrained(name)
    model = transformers.WhisperForConditionalGeneration.from_pretrained(name)
    start = time.process_time()
    for file in files:
        with wave.open(file) as audio:
            samples = numpy.frombuffer(audio.readframes(audio.getnframes()), numpy.int16) / 32768
        features = processor(samples, sampling_rate=RATE_HZ, return_tensors="pt").input_features
        tokens = model.generate(features, language="en", task="transcribe", max_new_tokens=64)
        print(spelled(processor.batch_decode(tokens, skip_special_tokens=True)[0]))
    print(time.process_time() - start)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])

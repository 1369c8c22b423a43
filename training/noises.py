"""What is heard behind the speaker, as band powers: recorded noise, and noise made up."""

import numpy as np

from .audio import RATE, Floats
from .passages import FRAMES, levelled
from .spectrum import BANDS, EDGES_HZ, LOUDNESS, band_powers, triangles


def tone(spread_db: float, random: np.random.Generator) -> Floats:
    """A smooth gain for each band, such as a microphone or a wall might give."""
    waves = np.cos(np.outer(np.arange(1, 7), (np.arange(BANDS) + 0.5) * np.pi / BANDS))
    decibels = random.normal(0, spread_db / np.arange(1, 7) ** 0.7) @ waves
    return np.asarray(10 ** (decibels / 10), np.float32)


def of_power_one(powers: Floats) -> Floats:
    return np.asarray(powers / ((powers @ LOUDNESS).mean() + 1e-20), np.float32)


class Noises:
    """Draws FRAMES frames of noise with a mean power of 1."""

    def __init__(self, recordings: list[Floats], random: np.random.Generator):
        self.random = random
        self.recorded = [
            band_powers(samples, triangles(EDGES_HZ * warp))
            for samples in recordings
            for warp in (0.7, 1)
        ]
        # A long recording is drawn more often than a short one, but not in proportion.
        chances = np.sqrt([len(powers) for powers in self.recorded])
        self.chances = chances / chances.sum()
        white = random.normal(size=120 * RATE).astype(np.float32)
        self.white = band_powers(white, triangles(EDGES_HZ))

    def piece(self, powers: Floats) -> Floats:
        return powers[(self.random.integers(len(powers)) + np.arange(FRAMES)) % len(powers)]

    def hiss(self) -> Floats:
        return of_power_one(self.piece(self.white))

    def steady(self) -> Floats:
        """From white noise to a rumble, at times with a motor's beat."""
        random = self.random
        slope = (np.arange(BANDS) + 1.0) ** -random.uniform(0, 4)
        powers = self.hiss() * slope * tone(5, random)
        if random.random() < 0.4:
            beat = np.sin(np.arange(FRAMES) * random.uniform(0.02, 0.8))
            powers = powers * 10 ** (np.outer(beat, random.uniform(0, 0.5) * tone(2, random)))
        return of_power_one(powers)

    def clatter(self) -> Floats:
        """Things knocked together: sharp onsets with a few resonances, which die away."""
        random = self.random
        gains = np.zeros((FRAMES, BANDS))
        for start in random.integers(FRAMES, size=random.integers(2, 30)):
            colour = tone(7, random) * 10 ** random.exponential(0.35, BANDS)
            colour *= (np.arange(BANDS) + 1.0) ** -random.uniform(0, 2)
            colour *= 10 ** random.normal(0, 0.5) / (colour * self.white[0] @ LOUDNESS)
            dying = np.exp(-np.arange(FRAMES - start) / random.uniform(1, 9))
            gains[start:] += np.outer(dying, colour)
        return of_power_one(gains * self.hiss())

    def babble(self, talkers: list[Floats]) -> Floats:
        chosen = self.random.integers(len(talkers), size=self.random.integers(4, 14))
        return of_power_one(np.sum([self.piece(talkers[k]) for k in chosen], axis=0))

    def any(self, talkers: list[Floats]) -> Floats:
        """One kind of noise, or two at once."""
        random = self.random
        total = np.zeros((FRAMES, BANDS), np.float32)
        for share in (1, random.uniform(0, 1) ** 2)[: random.integers(1, 3)]:
            kind = random.random()
            if kind < 0.45:
                recording = self.recorded[random.choice(len(self.recorded), p=self.chances)]
                total += share * levelled(self.piece(recording) * tone(4, random))
            elif kind < 0.65:
                total += share * self.steady()
            elif kind < 0.8:
                total += share * 0.5 * self.clatter()
            else:
                total += share * self.babble(talkers)
        return total

"""What the network is asked to do."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from .labels import ENGLISH_STATES, SILENCE, STATES, STATES_A_PHONE
from .network import LANES, Network, lanes
from .spectrum import INPUTS, LOWEST, MIDDLE

# The frames at the edges of a passage see another passage.
INNER = slice(8, -4)
REFERENCE_FRAMES = 5
IMPOSSIBLE = -1e4


def distances(points: Tensor, others: Tensor) -> Tensor:
    """Euclidean distances, which a matrix product gives far faster than the array's L1."""
    squares = points.square().sum(-1)[..., None] + others.square().sum(-1)[..., None, :]
    return (squares - 2 * points @ others.transpose(-1, -2)).clamp(min=0).add(0.5).sqrt()


def mean_where(values: Tensor, weights: Tensor) -> Tensor:
    return (values * weights).sum() / (weights.sum() + 1)


class Losses(nn.Module):
    """The network, with the parts that only training needs."""

    def __init__(self, network: Network):
        super().__init__()
        self.network = network
        # Says where each clean frame belongs. It sees only 100 ms, so a frame's place cannot
        # depend on the words beside it, and a word said alone matches the same word in a phrase.
        self.reference = nn.Sequential(
            nn.Linear(REFERENCE_FRAMES * INPUTS // 2, 96),
            nn.ReLU(),
            nn.Linear(96, 64),
            nn.ReLU(),
            nn.Linear(64, LANES),
        )
        # A point among the lanes for each phone state, and a last one for silence.
        self.points = nn.Parameter(torch.randn(STATES + 1, LANES) * 0.5)
        self.log_sharpness = nn.Parameter(torch.full((2,), -0.5))

    def reference_lanes(self, clean_inputs: Tensor) -> Tensor:
        pairs = clean_inputs[..., :-2].unflatten(-1, (2, -1)).mean(dim=2)
        # What is 45 dB down in a recording is its own noise.
        bands = torch.cat([pairs, clean_inputs[..., -2:-1]], dim=2).clamp(min=-1.25)
        half, frames = REFERENCE_FRAMES // 2, bands.shape[1]
        padded = functional.pad(bands, (0, 0, half, half), value=(LOWEST - MIDDLE) / 64)
        stacked = torch.cat([padded[:, k : k + frames] for k in range(REFERENCE_FRAMES)], dim=2)
        return lanes(self.reference(stacked))

    def same_frame(self, heard: Tensor, clean: Tensor, states: Tensor) -> Tensor:
        """A frame must be nearer to its clean self than to the speaker's other sounds."""
        frame = torch.arange(states.shape[1], dtype=torch.float32)
        apart = (frame[:, None] - frame).abs()
        phones = torch.where(states >= 0, ((states + 0.5) / STATES_A_PHONE).floor(), -1)
        same_phone = (phones[:, :, None] == phones[:, None, :]) & (phones[:, :, None] >= 0)
        left_out = (apart > 0) & ((apart <= 2) | same_phone)
        odds = -distances(heard - 7.5, clean - 7.5) * self.log_sharpness[0].exp()
        odds = odds.masked_fill(left_out, IMPOSSIBLE)
        return odds.logsumexp(dim=2) - odds.diagonal(dim1=1, dim2=2)

    def same_sound(self, heard: Tensor, states: Tensor) -> Tensor:
        """A frame must be nearest to its phone state's point, among those of its language."""
        number = torch.arange(STATES + 1, dtype=torch.float32)
        is_english = (states < ENGLISH_STATES)[..., None]
        left_out = (is_english != (number < ENGLISH_STATES)) & (number != STATES)
        odds = -distances(heard - 7.5, 2 * self.points) * self.log_sharpness[1].exp()
        odds = odds.masked_fill(left_out, IMPOSSIBLE)
        right = torch.where(states >= 0, states, STATES)[..., None] == number
        return odds.logsumexp(dim=2) - (odds * right).sum(dim=2)

    def forward(
        self, outputs: Tensor, clean_inputs: Tensor, states: Tensor, knowable: Tensor
    ) -> Tensor:
        """The losses: same frame, same sound, speech or not, expected distance, and range."""
        outputs = outputs[:, INNER]
        clean = self.reference_lanes(clean_inputs)[:, INNER]
        states, knowable = states[:, INNER].float(), knowable[:, INNER]
        # Noise of half a step stands for the rounding to 4 bits.
        heard = lanes(outputs) + (torch.rand_like(clean) - 0.5) * 1.4
        speech = (states != SILENCE).float()
        labelled = (states >= 0) + 0.15 * (1 - speech) * knowable
        is_speech = functional.binary_cross_entropy_with_logits(
            2 * outputs[..., LANES], speech, reduction="none"
        )
        strayed = (heard - clean).abs().sum(dim=2).detach()
        return torch.stack(
            [
                mean_where(self.same_frame(heard, clean, states), speech),
                mean_where(self.same_sound(heard, states), labelled),
                mean_where(is_speech, knowable),
                mean_where((outputs[..., LANES + 1] + 3 - strayed / 8).square(), speech),
                (outputs[..., :LANES].abs() - 3.75).relu().square().mean(),
            ]
        )

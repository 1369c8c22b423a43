"""The network in floating point, with its weights rounded as they will be stored."""

from typing import Any

import torch
from torch import Tensor, nn
from torch.nn import functional

from .spectrum import INPUTS

CHANNELS = 112
LANES = 16
# After the lanes come the log odds of speech, and the distance expected from the clean sound.
OUTPUTS = LANES + 2
# For each block: the frames between its three taps, and how far ahead the last tap is.
BLOCKS = ((1, 1), (1, 1), (2, 2), (3, 3), (5, 0), (8, 0), (2, 0), (1, 1))
# Activations are stored in a byte, in 32nds.
LARGEST_ACTIVATION = 255 / 32


def rounded(value: Tensor) -> Tensor:
    """Rounds, but lets the gradient through as if it did not."""
    return value + (value.round() - value).detach()


class Dense(nn.Module):
    """A matrix of `bits`-bit integers, with a step for each row that is a count of 1,024ths."""

    def __init__(self, inputs: int, outputs: int, bits: int, gain: float):
        super().__init__()
        self.bits = bits
        self.weight = nn.Parameter(torch.randn(outputs, inputs) * gain / inputs**0.5)
        self.bias = nn.Parameter(torch.zeros(outputs))

    def integers(self) -> tuple[Tensor, Tensor]:
        """The weights, and each row's step."""
        most = 2 ** (self.bits - 1) - 1
        weight = self.weight.detach()
        step = weight.abs().amax(dim=1) / most
        if self.bits == 4:
            # With so few values it pays to clip a row's largest weights.
            step = torch.minimum(step, 0.38 * weight.square().mean(dim=1).sqrt())
        step = (step * 1024).ceil().clamp(1, 255)
        return rounded(self.weight * 1024 / step[:, None]).clamp(-most - 1, most), step

    def effective(self, exact: float) -> Tensor:
        """The matrix that is used. `exact` goes from 0, for no rounding, to 1."""
        weights, step = self.integers()
        return torch.lerp(self.weight, weights * step[:, None] / 1024, exact)

    def forward(self, inputs: Tensor, exact: float) -> Tensor:
        return functional.linear(inputs, self.effective(exact), self.bias)


def overlap(offset: int, frames: int) -> tuple[slice, slice]:
    """The frames that have another `offset` later, and those others."""
    first, end = max(0, -offset), min(frames, frames - offset)
    return slice(first, end), slice(first + offset, end + offset)


class BlockFunction(torch.autograd.Function):
    """A block with its gradient written out, which takes half the time of PyTorch's own."""

    @staticmethod
    def forward(
        context: Any, inputs: Tensor, taps: Tensor, mix: Tensor, bias: Tensor, offsets: list[int]
    ) -> Tensor:
        filtered = torch.zeros_like(inputs)
        for tap, offset in zip(taps, offsets, strict=True):
            here, there = overlap(offset, len(inputs))
            filtered[here].addcmul_(inputs[there], tap)
        outputs = (inputs + bias).addmm_(filtered, mix.T).clamp_(0, LARGEST_ACTIVATION)
        context.save_for_backward(inputs, taps, mix, filtered, outputs)
        context.offsets = offsets
        return outputs

    @staticmethod
    def backward(context: Any, *of_outputs: Tensor) -> tuple[Tensor | None, ...]:
        inputs, taps, mix, filtered, outputs = context.saved_tensors
        of_sum = torch.ops.aten.hardtanh_backward(of_outputs[0], outputs, 0, LARGEST_ACTIVATION)
        of_mix, of_bias, of_filtered = of_sum.T @ filtered, of_sum.sum(dim=0), of_sum @ mix
        of_inputs, of_taps = of_sum, []
        for tap, offset in zip(taps, context.offsets, strict=True):
            here, there = overlap(offset, len(inputs))
            of_inputs[there].addcmul_(of_filtered[here], tap)
            of_taps.append((of_filtered[here] * inputs[there]).sum(dim=0))
        return of_inputs, torch.stack(of_taps), of_mix, of_bias, None


class Block(nn.Module):
    """Filters each channel over time, mixes the channels, and adds the result to its input."""

    def __init__(self, spacing: int, ahead: int):
        super().__init__()
        self.offsets = [ahead - 2 * spacing, ahead - spacing, ahead]
        self.taps = nn.Parameter(torch.randn(3, CHANNELS) * 0.5)
        self.mix = Dense(CHANNELS, CHANNELS, 4, 0.5)

    def integer_taps(self) -> Tensor:
        """The taps in 64ths, oldest first."""
        return rounded(self.taps * 64).clamp(-128, 127)

    def forward(self, inputs: Tensor, exact: float) -> Tensor:
        weights = self.integer_taps() / 64, self.mix.effective(exact), self.mix.bias
        outputs: Tensor = BlockFunction.apply(inputs, *weights, self.offsets)
        return outputs


class Network(nn.Module):
    """From (batch, frames, INPUTS) to (batch, frames, OUTPUTS).

    The passages of a batch are joined end to end, so the frames at their edges see each other.
    """

    def __init__(self) -> None:
        super().__init__()
        self.first = Dense(INPUTS, CHANNELS, 8, 0.7)
        self.blocks = nn.ModuleList(Block(*block) for block in BLOCKS)
        self.last = Dense(CHANNELS, OUTPUTS, 8, 0.5)

    def each_block(self) -> list[Block]:
        return [block for block in self.blocks if isinstance(block, Block)]

    def forward(self, inputs: Tensor, exact: float) -> Tensor:
        hidden = self.first(inputs.flatten(0, 1), exact).clamp(0, LARGEST_ACTIVATION)
        for block in self.blocks:
            hidden = block(hidden, exact)
        outputs: Tensor = self.last(hidden, exact).unflatten(0, inputs.shape[:2])
        return outputs


def lanes(outputs: Tensor) -> Tensor:
    """The lanes before they are rounded, from 0 to 15."""
    return (2 * outputs[..., :LANES] + 7.5).clamp(0, 15)

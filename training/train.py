"""Fits the network to the examples, and writes its weights."""
import argparse
import time
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from examples import BINS, Batch, Examples, Role
from network import Network, Output
from referee import Referee
from soap import Soap
from weights import read_network, write_weights

STREAMS = 20
# Groups of streams take turns, so that one step's scenes are not the last one's.
GROUPS = 5
HEAD_WEIGHTS = torch.tensor([0.15, 0.3, 0.55])
ECHO_WEIGHT = 0.07
TARGET_WIDTH_BINS = 0.5


def cross_entropy(log_likelihoods: Tensor, bins: Tensor, target: Tensor) -> Tensor:
    return -(log_likelihoods * (-0.5 * ((bins - target[..., None]) / TARGET_WIDTH_BINS).square()).softmax(-1)).sum(-1)


def loss_and_scores(output: Output, batch: Batch, instrument_blame: float) -> tuple[Tensor, list[float]]:
    """The loss, and of the longest delay the F1 and how often a candidate is near the truth."""
    labels = batch.labels
    weights = labels.sureness * (labels.roles != Role.UNKNOWN) * HEAD_WEIGHTS
    bins = labels.bins.floor().long()[..., None] + torch.arange(-1, 3)
    likelihoods = output.probabilities.gather(3, (bins + 1).clamp(0, BINS + 1))
    pitch_loss = cross_entropy((likelihoods + 1e-4).log(), bins, labels.bins)
    saliences = output.salience.log_softmax(2).gather(2, bins.clamp(0, BINS - 1).flatten(2)).view(bins.shape)
    near = (output.candidates[:, :, None] - labels.bins[..., None]).abs() < 2.5
    vote_loss = -((output.votes.softmax(2)[:, :, None] * near).sum(3) + 1e-3).log()
    pitch_loss = pitch_loss + 0.4 * cross_entropy(saliences, bins, labels.bins) + 0.15 * vote_loss

    targets, certainty = labels.verdicts(labels.right(output.pitch), instrument_blame)
    verdict_loss = functional.binary_cross_entropy_with_logits(output.verdicts, targets, certainty, reduction="none")
    called, voiced = (output.verdicts[..., -1, 1] > 0) * certainty[..., -1, 1], labels.sureness[..., -1]
    scores = [2 * (called * targets[..., -1, 1]).sum() / (called.sum() + voiced.sum() + 1e-9),
              (near.any(3)[..., -1] * voiced).sum() / (voiced.sum() + 1e-9)]
    echo_loss = functional.binary_cross_entropy_with_logits(output.echo, batch.echoes, voiced)
    loss = (pitch_loss * weights + verdict_loss.sum(3) * HEAD_WEIGHTS).sum(2).mean() + ECHO_WEIGHT * echo_loss
    return loss, [*map(float, scores)]


def fit(network: Network, examples: Examples, steps: int, peak_rate: float, seed: int, instrument_blame: float,
        restart_chance: float) -> None:
    random = np.random.default_rng(seed)
    groups = [examples.streams(random, STREAMS, restart_chance) for _ in range(GROUPS)]
    states = [network.start(STREAMS) for _ in groups]
    optimiser = Soap(network)
    recent = []
    for step in range(steps):
        turn = step % GROUPS
        batch = next(groups[turn])
        for part in states[turn]:
            part[batch.fresh] = 0
        # The survey has few weights and a costly gradient, so once it has settled it learns at every fourth step.
        for layer in (network.expand, network.salience, network.prior):
            layer.requires_grad_(step < 400 or step % 4 == 0)
        output = network(batch, states[turn])
        loss, scores = loss_and_scores(output, batch, instrument_blame)
        optimiser.descend(loss, peak_rate * min((step + 1) / 60, 1 - step / steps))
        states[turn] = output.state
        recent.append([loss.item(), *scores])
        if len(recent) == 500 or step == steps - 1:
            print("step {}: loss {:.4f}, F1 {:.4f}, among the candidates {:.4f}, {:.0f} s".format(
                step + 1, *np.mean(recent, axis=0), time.process_time()), flush=True)
            recent.clear()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("examples", type=Path, help="the folder that the scenes were written to")
    parser.add_argument("weights", type=Path, help="gets a referee that is yet to be trained")
    parser.add_argument("--steps", type=int, required=True)
    parser.add_argument("--rate", type=float, default=3e-3, help="the peak of the learning rate")
    parser.add_argument("--start", type=Path, help="weights to go on from")
    parser.add_argument("--blame", type=float, default=1,
                        help="what taking an instrument for a voice costs, where dropping a voice costs 1")
    parser.add_argument("--restart", type=float, default=0,
                        help="the chance that a tone or a machine is heard for its first second only")
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(args.seed)
    examples = Examples(args.examples)
    network = Network(examples.layout)
    if args.start:
        read_network(args.start, network)
    fit(network, examples, args.steps, args.rate, args.seed, args.blame, args.restart)
    write_weights(args.weights, network, Referee())


if __name__ == "__main__":
    main()

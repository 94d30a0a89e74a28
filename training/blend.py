"""
Moves a network part of the way back to the one that it started from, and writes a sample of its outputs. The mean keeps
what was taught last, and most of what that made it forget.
"""
import argparse
from pathlib import Path

import numpy as np
import torch

from examples import CHUNK_FRAMES, Examples
from network import Network
from referee import Referee
from weights import read_network, write_weights


def write_sample(path: Path, network: Network, examples: Examples) -> None:
    """A stretch of voice, to hold the C# network against: each frame's evidence, level and outputs."""
    clip = int((examples.true_bins[:, 20:CHUNK_FRAMES] > 0).sum(1).argmax())
    batch = examples.batch(np.array([clip]), np.array([0]), np.array([True]))
    with torch.no_grad():
        output = network(batch, network.start(1))
    outputs = torch.cat([output.pitch[..., None], output.verdicts], 3).flatten(2)
    numbers = torch.cat([batch.log_level[..., None], output.echo[..., None], outputs], 2)[0].numpy().astype("<f4")
    path.write_bytes(b"".join(frame.tobytes() + row.tobytes() for frame, row in zip(examples.evidence[clip], numbers)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("examples", "earlier", "later", "weights", "sample"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--first", type=float, required=True, help="the share of the earlier network")
    args = parser.parse_args()
    examples = Examples(args.examples)
    earlier, network = Network(examples.layout), Network(examples.layout)
    read_network(args.earlier, earlier)
    read_network(args.later, network)
    for tensor, before in zip(network.parameters(), earlier.parameters()):
        tensor.data.lerp_(before.data, args.first)
    write_weights(args.weights, network, Referee())
    write_sample(args.sample, network.half().float(), examples)


if __name__ == "__main__":
    main()

"""Moves the polished network part of the way back to the broad one, and writes a sample of its outputs."""
import argparse
from pathlib import Path

import numpy as np
import torch

from examples import CHUNK_FRAMES, Examples
from network import Network
from referee import Referee
from weights import read_network, write_weights

# The mean keeps what the polish taught, and most of what it made the network forget.
BROAD_SHARE = 0.3


def write_sample(path: Path, network: Network, examples: Examples) -> None:
    """A stretch of voice, to hold the C# network against: each frame's evidence, level and outputs."""
    clip = int((examples.truths[:, 20:CHUNK_FRAMES, 2] > 0).sum(1).argmax())
    batch = examples.batch(np.array([clip]), np.array([0]), np.array([True]))
    with torch.no_grad():
        output = network(batch, network.start(1))
    outputs = torch.cat([output.pitch[..., None], output.verdicts], 3).flatten(2)
    numbers = torch.cat([batch.log_level[..., None], output.echo[..., None], outputs], 2)[0].numpy().astype("<f4")
    path.write_bytes(b"".join(frame.tobytes() + row.tobytes() for frame, row in zip(examples.evidence[clip], numbers)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("examples", "broad", "polished", "weights", "sample"):
        parser.add_argument(name, type=Path)
    args = parser.parse_args()
    examples = Examples(args.examples)
    broad, network = Network(examples.layout), Network(examples.layout)
    read_network(args.broad, broad)
    read_network(args.polished, network)
    for tensor, before in zip(network.parameters(), broad.parameters()):
        tensor.data.lerp_(before.data, BROAD_SHARE)
    write_weights(args.weights, network.half().float(), Referee())
    write_sample(args.sample, network, examples)


if __name__ == "__main__":
    main()

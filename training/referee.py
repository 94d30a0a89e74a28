"""Fits the referee to what the network and the fine stage really said, and puts it into their weights."""
import argparse
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn

from examples import HEADS, Role
from soap import Soap
from weights import replace_referee

OPINION, FACTS, LABEL, HIDDEN = 51, 11, 3, 32
STEP_BINS, LOG_DOUBT, ECHO, UNREST, POSITION = (OPINION + fact for fact in (0, 1, 7, 8, FACTS - 1))
BATCH_FRAMES = 4096
PEAK_RATE = 6e-3
# On real sound the fine stage does better on a held note than in our scenes, and worse on speech, whose labels a fine
# stage made. So it costs this much, for each bin, not to follow it on the one, or to follow it on the other.
HELD_COST, LIVELY_COST = 0.12, 0.08
STEADY_UNREST = 0.9


class Referee(nn.Module):
    """As Referee.cs runs it. Untrained, it trusts the fine stage as far as the harmonics agree."""

    def __init__(self) -> None:
        super().__init__()
        self.review = nn.Linear(OPINION + FACTS, HIDDEN, bias=False)
        self.leanings = nn.ParameterList(nn.Parameter(torch.zeros(HIDDEN)) for _ in range(HEADS))
        self.ruling = nn.ModuleList(nn.Linear(HIDDEN, 1) for _ in range(HEADS))
        for parameter in self.ruling.parameters():
            nn.init.zeros_(parameter)

    def forward(self, head: int, heard: Tensor) -> Tensor:
        """How far the pitch moves from the network's, in bins."""
        output = self.ruling[head]((self.review(heard) + self.leanings[head]).relu())
        trust = (output[:, 0].clamp(min=-6) - 2 * heard[:, LOG_DOUBT]).sigmoid()
        lagging = ((2 * heard[:, ECHO] + 5.5) / 1.5).clamp(0, 1) * ((heard[:, UNREST] - 0.15) / 0.2).clamp(0, 1)
        return trust * (1 - lagging) * heard[:, STEP_BINS]


def loss_of(referee: Referee, head: int, records: Tensor) -> Tensor:
    bins, sureness, roles = records[:, -LABEL:].T
    heard = records[:, :-LABEL]
    move = referee(head, heard)
    error = (80 + 40 * heard[:, POSITION] + move - bins).abs()
    # The first term counts the frames more than 50 cents off; the second still cares for the last cent.
    misses = (4 * (error - 1)).sigmoid() + 0.02 * (error + 0.004).log()
    steady = (8 * (STEADY_UNREST - heard[:, UNREST])).sigmoid()
    against = HELD_COST * steady * (heard[:, STEP_BINS] - move).abs() + LIVELY_COST * (1 - steady) * move.abs()
    return ((misses + against) * sureness * (roles != Role.UNKNOWN)).mean()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hearings", type=Path, help="the folder with a file of records for each head")
    parser.add_argument("weights", type=Path)
    parser.add_argument("--steps", type=int, required=True)
    args = parser.parse_args()
    torch.set_num_threads(1)
    torch.manual_seed(1)
    records = [torch.from_numpy(np.fromfile(args.hearings / f"head-{head}.f32", np.float32))
               .view(-1, OPINION + FACTS + LABEL) for head in range(HEADS)]
    referee = Referee()
    optimiser = Soap(referee)
    for step in range(args.steps):
        losses = [loss_of(referee, head, part[torch.randint(len(part), (BATCH_FRAMES,))])
                  for head, part in enumerate(records)]
        optimiser.descend(torch.stack(losses).sum(), PEAK_RATE * min((step + 1) / 30, 1 - step / args.steps))
    replace_referee(args.weights, referee)


if __name__ == "__main__":
    main()

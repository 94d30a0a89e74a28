"""The network, layer for layer as Methods/Fused/Network runs it."""
from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor, nn

from examples import BINS, HEADS, PADDING_BINS, PAST_FRAMES, Batch, Layout

CHANNELS, WIDTH, POOLED, LEVELS = 12, 48, 32, 12
CANDIDATES, READ_REACH, SCORED_REACH, NEAR_BINS = 4, 2, 3, 2
SALIENCE_HOPS, VERDICTS = 4, 3
READ_HOPS = torch.tensor([0, 1, 2, 4])
GRID_LEAKS = torch.tensor([0.85, 0.99])
TRAIT_SCALES = torch.tensor([0.03, 0.3, 0.3, 0.3])
TRAIT_RATES = torch.tensor([0.6, 0.08, 0.01])


@dataclass
class Output:
    salience: Tensor  # stream, frame, bin
    candidates: Tensor  # stream, frame, candidate: bins
    votes: Tensor  # stream, frame, candidate: the first look's logits
    probabilities: Tensor  # stream, frame, head, bin + 1
    pitch: Tensor  # stream, frame, head: in bins
    verdicts: Tensor  # stream, frame, head, verdict: logits
    echo: Tensor  # stream, frame: the logit that the room echoes
    state: list[Tensor]


def peak(probabilities: Tensor) -> tuple[Tensor, Tensor]:
    """The mean bin and the probability around the likeliest bin."""
    bins = probabilities.max(-1, keepdim=True)[1] + torch.arange(-NEAR_BINS, NEAR_BINS + 1)
    inside = bins.clamp(0, probabilities.shape[-1] - 1)
    near = probabilities.gather(-1, inside) * (inside == bins)
    return (near * bins).sum(-1) / near.sum(-1) - 1, near.sum(-1)


def leak(present: Tensor, log_keeps: Tensor, before: Tensor) -> Tensor:
    """y[t] = keep[t] y[t-1] + present[t], for all frames at once. Frames are the last axis but one."""
    kept = log_keeps.cumsum(-1)
    shares = (kept[..., None] - kept[..., None, :]).clamp(max=0).exp().tril()
    return shares @ present + kept.exp()[..., None] * before[..., None, :]


def delay(values: Tensor, before: Tensor) -> tuple[Tensor, Tensor]:
    """The values of one frame earlier, and those that are left over for the next chunk."""
    return torch.cat([before[:, None], values[:, :-1]], 1), values[:, -1]


def with_last_head(values: Tensor, last: Tensor) -> Tensor:
    return torch.cat([values[:, :, :-1], last[:, :, None]], 2)


class Network(nn.Module):
    """A cheap survey of the grid, wide layers on four candidates, a recurrent scene, and a head for each delay."""

    def __init__(self, layout: Layout) -> None:
        super().__init__()
        self.layout = layout
        window = (2 * READ_REACH + 1) * (CHANNELS * len(READ_HOPS) + 3)
        self.expand = nn.Linear(len(layout.survey_views), CHANNELS, bias=False)
        self.salience = nn.Linear(CHANNELS, SALIENCE_HOPS, bias=False)
        self.prior = nn.Linear(len(GRID_LEAKS), 1, bias=False)
        self.read = nn.Linear(window + len(layout.close_views), WIDTH)
        self.deepen = nn.Linear(WIDTH, WIDTH)
        self.mix = nn.Linear(WIDTH, WIDTH)
        self.scene = nn.GRU(POOLED + layout.summary, WIDTH, batch_first=True)
        self.admit = nn.Linear(WIDTH, len(TRAIT_RATES) + 1)  # and the echo
        self.steer = nn.Linear(WIDTH, WIDTH)
        self.recall = nn.Linear(10 * len(TRAIT_RATES), WIDTH, bias=False)
        self.refine = nn.Linear(WIDTH, WIDTH)
        self.score = nn.Linear(WIDTH, HEADS * (2 * SCORED_REACH + 1) + 1)  # and the deference
        self.weigh = nn.Linear(WIDTH + POOLED + LEVELS + 2, WIDTH, bias=False)
        self.leanings = nn.ParameterList(nn.Parameter(torch.zeros(WIDTH)) for _ in range(HEADS))
        self.verdict = nn.Linear(WIDTH, (HEADS + 1) * VERDICTS)  # and the advice
        nn.init.zeros_(self.prior.weight)
        # Some units start with a memory of seconds, which the gradient of one chunk would be slow to find.
        self.scene.state_dict()["bias_hh_l0"][WIDTH:2 * WIDTH] = torch.linspace(-1, 5, WIDTH)

    @staticmethod
    def start(streams: int) -> list[Tensor]:
        return [torch.zeros(streams, len(GRID_LEAKS), BINS), torch.zeros(streams, WIDTH),
                torch.zeros(streams, len(TRAIT_RATES), len(TRAIT_SCALES) + 1), torch.zeros(streams, BINS + 2),
                torch.zeros(streams, VERDICTS)]

    def forward(self, batch: Batch, state: list[Tensor]) -> Output:
        described, salience, priors, memories = self.survey(batch, state[0])
        candidates = self.choose(salience.detach())
        hidden = self.read(self.gather(batch.rows, described, priors, candidates)).relu()
        hidden = (hidden + self.deepen(hidden).relu()).view(*candidates.shape, WIDTH)
        mixed = self.mix(hidden)
        votes = mixed[..., 0]
        attention = votes.softmax(-1)[..., None]
        scene, last = self.scene(torch.cat([(attention * hidden[..., :POOLED]).sum(2), batch.summary], 2),
                                 state[1][None])

        traits = mixed[..., 1:5] * TRAIT_SCALES
        traits[..., 0] += candidates / 12
        traits[..., 1] += batch.log_level[..., None]
        admitted = self.admit(scene)
        rates = TRAIT_RATES * admitted[..., :-1].sigmoid() * batch.summary[..., -1:]
        differences, averages = self.compare(traits, (attention * traits).sum(2), rates.transpose(1, 2), state[2])
        hidden = (mixed + self.recall(differences) + self.steer(scene)[:, :, None]).relu()
        hidden = hidden + self.refine(hidden).relu()

        scored = self.score(hidden)
        scores = (scored[..., :-1] + votes[..., None]).unflatten(3, (HEADS, -1)).transpose(2, 3)
        cells = scores.flatten(3).softmax(3)
        bins = (candidates[..., None] + torch.arange(-SCORED_REACH, SCORED_REACH + 1) + 1).flatten(2)
        probabilities = torch.zeros(*cells.shape[:3], BINS + 2)
        probabilities.scatter_add_(3, bins[:, :, None].expand_as(cells), cells)

        # The last head speaks of the instant that the one before it spoke of a hop earlier.
        earlier, left_probabilities = delay(probabilities[:, :, -2], state[3])
        deference = (attention * scored[..., -1:]).sum(2).sigmoid()
        probabilities = with_last_head(probabilities, probabilities[:, :, -1].lerp(earlier, deference))
        pitch, mass = peak(probabilities.detach())
        chosen = (cells.detach().view(scores.shape).sum(4)[..., None] * hidden[:, :, None, :, :POOLED]).sum(3)
        sureness = 4 * torch.stack([mass, probabilities.detach().square().sum(3)], 3)
        shared = [part[:, :, None].expand(-1, -1, HEADS, -1) for part in (scene, batch.summary[..., :LEVELS])]
        weighed = self.weigh(torch.cat([shared[0], chosen, shared[1], sureness], 3)) + torch.stack([*self.leanings])
        said = self.verdict(weighed.relu()).unflatten(3, (HEADS + 1, VERDICTS))
        advice, left_advice = delay(said[:, :, -2, -1], state[4])
        verdicts = said.diagonal(dim1=2, dim2=3).transpose(2, 3)
        verdicts = with_last_head(verdicts, verdicts[:, :, -1] + advice)
        carried = [part.detach().clone() for part in (memories, last[0], averages, left_probabilities, left_advice)]
        return Output(salience, candidates, votes, probabilities, pitch, verdicts, admitted[..., -1], carried)

    def survey(self, batch: Batch, before: Tensor) -> tuple[Tensor, Tensor, Tensor, Tensor]:
        """Each bin's description, its salience, the rows of priors that candidates read, and the last memories."""
        streams, frames = batch.rows.shape[0], batch.rows.shape[2]
        windows = np.lib.stride_tricks.sliding_window_view(batch.rows.numpy(), BINS, 3)
        row, shift = np.array(self.layout.survey_views).T
        # Stream by stream, the views stay in the processor's cache.
        described = torch.stack([self.expand.weight @ torch.from_numpy(part[row, :, PADDING_BINS + shift]).flatten(1)
                                 for part in windows]).relu_()
        shares = torch.stack([self.salience.weight @ part for part in described]).view(streams, -1, frames, BINS)
        raw = torch.stack([share[:, PAST_FRAMES - back:frames - back]
                           for back, share in enumerate(shares.unbind(1))]).sum(0)
        with torch.no_grad():
            loudness = (batch.summary[..., self.layout.loudness] - 1).exp()
            gains = torch.stack([torch.ones_like(loudness), loudness], 1) * (1 - GRID_LEAKS[:, None])
            memories = leak(raw.softmax(2)[:, None] * gains[..., None],
                            GRID_LEAKS.log()[:, None].expand(-1, loudness.shape[1]), before)
            recalled = 0.5 * (100 * memories + torch.tensor([0.1, 0.02])[:, None, None]).log_()
        salience = raw + self.prior.weight[0, 0] * recalled[:, 0] + self.prior.weight[0, 1] * recalled[:, 1]
        against_best = (0.3 * (salience.detach() - salience.detach().amax(2, keepdim=True)) + 1).clamp_(min=-3)
        priors = torch.cat([recalled, against_best[:, None]], 1)
        return described, salience, priors, memories[:, :, -1]

    @staticmethod
    def choose(salience: Tensor) -> Tensor:
        left = salience.clone().numpy()
        chosen = []
        for _ in range(CANDIDATES):
            chosen.append(torch.from_numpy(left.argmax(2)).clamp(READ_REACH, BINS - 1 - READ_REACH))
            torch.from_numpy(left).scatter_(2, chosen[-1][..., None] + torch.arange(-READ_REACH, READ_REACH + 1), -1e9)
        return torch.stack(chosen, 2)

    def gather(self, rows: Tensor, described: Tensor, priors: Tensor, candidates: Tensor) -> Tensor:
        """All that is known around each candidate, a row each."""
        streams, frames = candidates.shape[:2]
        frame, bins = torch.arange(frames).repeat_interleave(CANDIDATES), candidates.view(streams, 1, -1)
        near = frame * BINS + bins + torch.arange(-READ_REACH, READ_REACH + 1)[:, None]
        window = near[:, None] + BINS * (PAST_FRAMES - READ_HOPS[:, None, None])
        row, shift = torch.tensor(self.layout.close_views).T
        starts = row * rows[0, 0].numel() + PADDING_BINS + shift
        close = (frame + PAST_FRAMES) * rows.shape[3] + bins + starts[:, None]
        sources = (described, window), (priors.flatten(2), near), (rows.view(streams, 1, -1), close)
        parts = [planes.gather(2, places.view(streams, 1, -1).expand(-1, planes.shape[1], -1))
                 for planes, places in sources]
        return torch.cat([part.view(streams, -1, len(frame)).transpose(0, 1) for part in parts]).flatten(1).T

    @staticmethod
    def compare(traits: Tensor, attended: Tensor, rates: Tensor, before: Tensor) -> tuple[Tensor, Tensor]:
        """How each candidate differs from the averages of earlier hops, and the last averages with their weights."""
        present = torch.cat([attended, torch.ones_like(attended[..., :1])], 2)[:, None] * rates[..., None]
        after = leak(present, (-rates).log1p(), before)
        earlier = torch.cat([before[:, :, None], after[:, :, :-1]], 2).transpose(1, 2)[:, :, None]
        sums, weights = earlier[..., :-1], earlier[..., -1:]
        difference = ((traits[:, :, :, None] * weights - sums) / (weights + 0.01)).clamp(-3, 3)
        filled = (weights / (weights + 0.01)).expand_as(difference[..., :1])
        near = 2 * filled / (1 + 36 * difference[..., :1].square())
        return torch.cat([difference, difference.abs(), filled, near], 4).flatten(3), after[:, :, -1]

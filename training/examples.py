"""Reads the examples that the scenes gave, and serves them as batches of running streams."""
import json
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

CHUNK_FRAMES = 40
LINGERING_FRAMES = 8 * CHUNK_FRAMES  # played again and again, they stand for a note that is held for a minute
OPENING_FRAMES = 3 * CHUNK_FRAMES
PAST_FRAMES = 4  # as far back as the network reads
HEADS = 3
LEVEL_COLUMN, ECHO_COLUMN, LABELS_COLUMN = range(3)  # of a frame's truths, as ExampleRecorder.cs writes them
TRUTHS = LABELS_COLUMN + 3 * HEADS
BINS = 176
PADDING_BINS = 80
NEARBY_FRAMES = (-2, -1, 1, 2)
RIGHT_WITHIN_BINS = 0.9  # 45 cents: within 50 of a reference that has errors of its own


class Role(IntEnum):
    """As in Clip.cs."""
    VOICE = 0
    INSTRUMENT = 1
    OPEN = 2
    UNKNOWN = 3
    RIVAL = 4


@dataclass
class Labels:
    bins: Tensor  # the true pitch
    sureness: Tensor  # how likely that is; 0 where unvoiced
    roles: Tensor
    nearby_bins: Tensor  # with a last axis for NEARBY_FRAMES

    def right(self, pitch: Tensor) -> Tensor:
        """Where one note ends and the next begins is a convention, so near the change either of them is right."""
        nearby = ((pitch[..., None] - self.nearby_bins).abs() < RIGHT_WITHIN_BINS).any(-1)
        return ((pitch - self.bins).abs() < RIGHT_WITHIN_BINS) | (nearby & (self.roles == Role.INSTRUMENT))

    def verdicts(self, right: Tensor, instrument_blame: float) -> tuple[Tensor, Tensor]:
        """The targets and their weights for: there is a pitch; it is right; it is right and a voice's."""
        voice = self.roles == Role.VOICE
        known = (self.roles != Role.UNKNOWN).float()
        settled = known * (1 - 0.95 * (self.roles == Role.OPEN) - 0.8 * (self.roles == Role.RIVAL))
        for_voice = torch.where(self.roles == Role.INSTRUMENT, instrument_blame, known)
        return (torch.stack([self.sureness, self.sureness * right, self.sureness * right * voice], -1),
                torch.stack([0.5 * settled, settled, for_voice], -1))


@dataclass
class Batch:
    rows: Tensor  # stream, row, frame, bin: with the past frames, and padded at both ends of the grid
    summary: Tensor  # stream, frame, value
    log_level: Tensor  # stream, frame
    echoes: Tensor  # stream, frame: 1 in an echoing room
    labels: Labels  # stream, frame, head
    fresh: Tensor  # stream: whether the network starts from nothing


class Layout:
    """What EvidenceFrame.cs says of its rows and views."""

    def __init__(self, folder: Path) -> None:
        layout = json.loads((folder / "layout.json").read_text())
        self.frames: int = layout["frames"]
        self.rows: list[str] = layout["rows"]
        self.fixed_rows = torch.tensor(layout["fixed_rows"])
        self.summary: int = layout["summary"]
        self.loudness: int = layout["loudness"]
        self.unit: float = 1 / layout["steps_per_unit"]
        self.survey_views: list[list[int]] = layout["survey_views"]
        self.close_views: list[list[int]] = layout["close_views"]

    def batch(self, evidence: np.ndarray, truths: np.ndarray, started: np.ndarray, fresh: np.ndarray) -> Batch:
        """From each stream's stored frames; the evidence begins with the past ones, which count only if `started`."""
        streams, frames = evidence.shape[:2]
        measured = len(self.rows) - len(self.fixed_rows)
        stored = np.zeros((streams, len(self.rows), frames, BINS + 2 * PADDING_BINS), np.int8)
        inner = stored[:, :measured, :, PADDING_BINS:-PADDING_BINS]
        inner[:] = evidence[..., :-self.summary].reshape(streams, frames, measured, BINS).swapaxes(1, 2)
        rows = torch.from_numpy(np.multiply(stored, self.unit, dtype=np.float32))
        rows[:, measured:, :, PADDING_BINS:-PADDING_BINS] = self.fixed_rows[:, None]
        rows[torch.from_numpy(~started), :, :PAST_FRAMES] = 0
        summary = torch.from_numpy(evidence[:, PAST_FRAMES:, -self.summary:]) * self.unit
        labels = torch.from_numpy(truths[..., LABELS_COLUMN:]).unflatten(2, (HEADS, 3))
        bins, sureness, roles = labels.unbind(3)
        nearby = (torch.arange(bins.shape[1])[:, None] + torch.tensor(NEARBY_FRAMES)).clamp(0, bins.shape[1] - 1)
        log_level, echoes = (torch.from_numpy(truths[..., column]) for column in (LEVEL_COLUMN, ECHO_COLUMN))
        return Batch(rows, summary, log_level, echoes,
                     Labels(bins, sureness, roles, bins[:, nearby].transpose(2, 3)), torch.from_numpy(fresh))


def is_held(true_bins: np.ndarray) -> np.ndarray:
    """For each clip, whether these frames hold one steady pitch."""
    return (true_bins.min(1) > 0) & (np.ptp(true_bins, axis=1) < 0.1)


class Examples:
    def __init__(self, folder: Path) -> None:
        self.layout = Layout(folder)
        self.truths = np.fromfile(folder / "labels.f32", np.float32).reshape(-1, self.layout.frames, TRUTHS)
        self.true_bins = self.truths[..., LABELS_COLUMN]  # of the first head; 0 where unvoiced
        self.evidence = np.memmap(folder / "evidence.i8", np.int8, "r").reshape(*self.truths.shape[:2], -1)

    def batch(self, clips: np.ndarray, starts: np.ndarray, fresh: np.ndarray) -> Batch:
        frames = starts[:, None] + np.arange(-PAST_FRAMES, CHUNK_FRAMES)
        return self.layout.batch(np.asarray(self.evidence[clips[:, None], frames.clip(0)]),
                                 self.truths[clips[:, None], frames[:, PAST_FRAMES:]], starts > 0, fresh)

    def streams(self, random: np.random.Generator, size: int, restart_chance: float) -> Iterator[Batch]:
        """
        Plays clips side by side; a clip that ends is followed by another, unless it lingers on a held note.

        A stream's first second is rare, and has no floor yet to tell a tone from a machine. So a clip that opens on
        either may be left after that second, for the start of another such clip.
        """
        held = is_held(self.true_bins[:, -LINGERING_FRAMES:])
        droning = is_held(self.true_bins[:, CHUNK_FRAMES // 4:CHUNK_FRAMES]) | (self.true_bins.max(1) <= 0)
        clips = random.integers(len(self.truths), size=size)
        starts = CHUNK_FRAMES * random.integers(self.layout.frames // CHUNK_FRAMES, size=size)
        fresh = np.ones(size, bool)
        while True:
            yield self.batch(clips, starts, fresh)
            starts = (starts + CHUNK_FRAMES) % self.layout.frames
            again = (starts == 0) & held[clips] & (random.random(size) < 0.8)
            starts[again] = self.layout.frames - LINGERING_FRAMES
            clips = np.where(starts == 0, random.integers(len(self.truths), size=size), clips)
            # Going on without a reset teaches a change of scene, and keeps the state sound on long streams.
            fresh = (starts == 0) & (random.random(size) < 0.8)
            if restart_chance:
                leaving = (starts == OPENING_FRAMES) & droning[clips] & (random.random(size) < restart_chance)
                clips[leaving] = random.choice(np.flatnonzero(droning), leaving.sum())
                starts[leaving], fresh[leaving] = 0, True

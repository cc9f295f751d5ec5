"""Elevations in memory: square blocks in one array of fixed size, so that one look-up serves any spread of points."""

from __future__ import annotations

import threading
from collections import OrderedDict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

import numpy as np

BLOCK_BITS = 8
BLOCK = 1 << BLOCK_BITS
MEMORY_LIMIT_BYTES = 128 << 20

Block = tuple[int, int]
Loader = Callable[[list[Block]], Iterable[np.ndarray]]


class BlockCache:
    """Blocks of heights in memory. When it is full, it drops the block that was used longest ago.

    No lock is held while a file or the network is read.
    """

    def __init__(self, limit_bytes: int = MEMORY_LIMIT_BYTES) -> None:
        self._capacity = max(limit_bytes // (4 * BLOCK * BLOCK), 4)
        self._most_at_once = self._capacity // 4
        # The system gives memory only as it is written. One spare block keeps every step inside the array.
        self._blocks = np.zeros((self._capacity + 1, BLOCK, BLOCK), np.float32)
        self._slots: OrderedDict[tuple[str, Block], int] = OrderedDict()
        self._lock = threading.Lock()

    def gather(
        self, identity: str, rows: np.ndarray, columns: np.ndarray, steps: Sequence[int], load: Loader
    ) -> np.ndarray:
        """A row for each step: the posts that lie that many places after the given ones, in their blocks."""
        # Number the blocks of the points' box along its rows, and count the points in each.
        cells, block_columns = rows >> BLOCK_BITS, columns >> BLOCK_BITS
        top, left = int(cells.min()), int(block_columns.min())
        across = int(block_columns.max()) - left + 1
        cells *= across
        cells += block_columns
        cells -= top * across + left
        counts = np.bincount(cells)
        used = np.flatnonzero(counts)
        values = np.empty((len(steps), rows.size), np.float32)
        if used.size > self._most_at_once:
            first = cells < used[used.size // 2]
            for half in (first, ~first):
                values[:, half] = self.gather(identity, rows[half], columns[half], steps, load)
            return values

        blocks = [(top + cell // across, left + cell % across) for cell in used.tolist()]
        # A post's place in the one array is its place in its block, plus the start of that block's slot.
        places = rows & (BLOCK - 1)
        places <<= BLOCK_BITS
        places += columns & (BLOCK - 1)
        with self._holding(identity, blocks, load) as slots:
            counts[used] = slots
            places += (counts << 2 * BLOCK_BITS).take(cells, mode="wrap")
            for step, row in zip(steps, values):
                self._blocks.reshape(-1)[step:].take(places, out=row, mode="wrap")
        return values

    def copies(self, identity: str, blocks: list[Block], load: Loader) -> Iterator[np.ndarray]:
        """The caller's own copy of each block, in meters."""
        for start in range(0, len(blocks), self._most_at_once):
            with self._holding(identity, blocks[start : start + self._most_at_once], load) as slots:
                copies = [self._blocks[slot].copy() for slot in slots]
            yield from copies

    @contextmanager
    def _holding(self, identity: str, blocks: list[Block], load: Loader) -> Iterator[list[int]]:
        """The blocks' slots, under the lock. Other threads may drop some while the rest are being loaded."""
        loaded: dict[Block, np.ndarray] = {}
        while True:
            with self._lock:
                missing = self._claim(identity, blocks, loaded)
                if not missing:
                    yield [self._slots[identity, block] for block in blocks]
                    return
            loaded.update(zip(missing, list(load(missing))))

    def _claim(self, identity: str, blocks: list[Block], loaded: dict[Block, np.ndarray]) -> list[Block]:
        """Marks blocks as just used, stores those that were loaded, and gives those still to load."""
        absent = []
        for block in blocks:
            if (identity, block) in self._slots:
                self._slots.move_to_end((identity, block))
            else:
                absent.append(block)
        for block in absent:
            if block in loaded:
                full = len(self._slots) == self._capacity
                slot = self._slots.popitem(last=False)[1] if full else len(self._slots)
                height, width = loaded[block].shape
                self._blocks[slot, :height, :width] = loaded[block]
                self._slots[identity, block] = slot
        return [block for block in absent if block not in loaded]

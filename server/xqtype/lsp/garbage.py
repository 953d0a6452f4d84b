"""Collects garbage between jobs, in such a way that no request waits long for it."""

import gc
import sys

LULL_SECONDS = 3
"""After so long without a message, a pause is unlikely to be felt."""

_FEW_OBJECTS = 10_000
_MANY_OBJECTS = 100_000
_GROWTH = 1.25


class Collector:
    def __init__(self) -> None:
        self._blocks_in_use = sys.getallocatedblocks()

    def between_jobs(self) -> None:
        """Look only at the new objects. Very many at once are a file's trees, and will stay."""
        new_objects = gc.get_count()[0]
        if new_objects > _MANY_OBJECTS:
            gc.freeze()
            gc.unfreeze()  # The two make old objects of them, without a look at any.
        elif new_objects > _FEW_OBJECTS:
            gc.collect(0)

    def in_a_lull(self) -> None:
        """Look at everything, if there is much to gain."""
        if sys.getallocatedblocks() > self._blocks_in_use * _GROWTH:
            gc.collect()
            self._blocks_in_use = sys.getallocatedblocks()

"""Which modules stay in memory: the open ones, the latest others, and all that those import."""

import gc

from xqtype.workspace.module import Module

MOST_CHARACTERS = 750_000
"""Of modules that are not open. Each character takes over 100 bytes in trees and types."""


class Retention:
    """A module that it lets go lives on for as long as anything else refers to it."""

    def __init__(self) -> None:
        self._open: dict[Module, int] = {}
        self._latest: dict[Module, int] = {}
        self._kept = self._let_go = 0

    def keep(self, module: Module, characters: int, is_open: bool) -> None:
        self._remove(module)
        if is_open:
            self._open[module] = characters
            return
        while self._latest and self._kept + characters > MOST_CHARACTERS:
            self.let_go(next(iter(self._latest)))
        self._latest[module] = characters
        self._kept += characters

    def let_go(self, module: Module) -> None:
        self._let_go += self._remove(module)
        if self._let_go > MOST_CHARACTERS:
            self._let_go = 0
            gc.collect()  # A module and its cells refer to each other.

    def _remove(self, module: Module) -> int:
        """Say how many characters it had."""
        characters = self._latest.pop(module, 0)
        self._kept -= characters
        return characters + self._open.pop(module, 0)

"""Path patterns in the syntax of .gitignore."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pathspec import GitIgnoreSpec


@dataclass(frozen=True)
class Patterns:
    """Patterns that are relative to a folder. A later one overrules an earlier."""

    folder: Path
    lines: tuple[str, ...]

    @cached_property
    def _compiled(self) -> "GitIgnoreSpec":
        from pathspec import GitIgnoreSpec

        return GitIgnoreSpec.from_lines(
            line[1:] if line.startswith("./") else line
            for line in self.lines
            if is_pattern(line)  # Git passes over a malformed line too.
        )

    def verdict(self, path: Path, is_folder: bool = False) -> bool | None:
        """True if a pattern matches, False if a `!` pattern does, and None if none does."""
        if not self.lines or not path.is_relative_to(self.folder):
            return None
        relative = path.relative_to(self.folder).as_posix()
        return self._compiled.check_file(relative + "/" * is_folder).include


def is_pattern(line: str) -> bool:
    from pathspec import GitIgnoreSpec

    try:
        GitIgnoreSpec.from_lines([line])
    except (ValueError, re.error):
        return False
    return True


def any_matches(outermost_first: Iterable[Patterns], path: Path, is_folder: bool) -> bool:
    """The verdict of the innermost patterns that have one."""
    verdicts = (each.verdict(path, is_folder) for each in reversed(list(outermost_first)))
    return next((verdict for verdict in verdicts if verdict is not None), False)

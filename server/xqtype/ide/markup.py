"""Text for an editor to show, as Markdown or plain. Nothing that a user wrote becomes markup."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby

_ACTIVE = re.compile(r"[\\`*_\[\]<>&|~!#$]|^[-+=]", re.MULTILINE)
_NUMBERED = re.compile(r"^(\d+)([.)])", re.MULTILINE)
_INLINE_CODE = re.compile(r"(`[^`\n]+`)")


@dataclass(frozen=True, slots=True)
class Code:
    text: str
    language: str = "xquery"

    def markdown(self) -> str:
        fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", self.text))])
        return f"{fence}{self.language}\n{self.text}\n{fence}"


@dataclass(frozen=True, slots=True)
class Prose:
    """Words. Only a pair of backquotes keeps its meaning."""

    text: str

    def markdown(self) -> str:
        parts = _INLINE_CODE.split(self.text)
        parts[::2] = [_ACTIVE.sub(r"\\\g<0>", words) for words in parts[::2]]
        return _NUMBERED.sub(r"\1\\\2", "".join(parts))


@dataclass(frozen=True, slots=True)
class Item:
    """Words as an entry of a list."""

    words: str

    @property
    def text(self) -> str:
        return f"- {self.words}"

    def markdown(self) -> str:
        return f"- {Prose(self.words).markdown()}"


@dataclass(frozen=True, slots=True)
class Rule:
    """A line between two topics."""

    text: str = "---"

    def markdown(self) -> str:
        return self.text


Block = Code | Prose | Item | Rule


def render(blocks: Iterable[Block], markdown: bool = True) -> str:
    parts = []
    for is_list, run in groupby(blocks, lambda block: isinstance(block, Item)):
        texts = [block.markdown() if markdown else block.text for block in run]
        parts += ["\n".join(texts)] if is_list else texts
    return "\n\n".join(parts)


def table(rows: Iterable[tuple[str, str]], language: str = "xquery") -> Code:
    """Labels and values in two columns."""
    rows = list(rows)
    width = max(len(label) for label, _ in rows)
    return Code("\n".join(f"{label:{width}}  {value}".rstrip() for label, value in rows), language)

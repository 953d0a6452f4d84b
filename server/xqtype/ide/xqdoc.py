"""Reads the `(:~ ... :)` comment before a declaration."""

import re
from dataclasses import dataclass

from xqtype.ide.markup import Block, Item, Prose
from xqtype.syntax.tree import Span
from xqtype.syntax.unit import Unit

_MARGIN = re.compile(r"^[ \t]*:*+~?", re.MULTILINE)
_TAG = re.compile(r"^[ \t]*@(\w+)", re.MULTILINE)
_BREAK = re.compile(r"\n[ \t]*(?:\n|(?=[-*] ))")
"""A blank line, or the start of an entry in a list."""
_HEADINGS = {"return": "Returns", "returns": "Returns", "error": "Raises", "see": "See"}


@dataclass(frozen=True, slots=True)
class XqDoc:
    """The text between the delimiters. It is taken apart only when it is shown."""

    text: str = ""

    @classmethod
    def of(cls, unit: Unit) -> "XqDoc":
        found = xqdoc_comment(unit)
        return cls(unit.text[found.start + 3 : found.end - 2].rstrip("~:")) if found else cls()

    @property
    def is_deprecated(self) -> bool:
        return "@deprecated" in self.text

    def description(self) -> list[Block]:
        paragraphs = [" ".join(each.split()) for each in _BREAK.split(self._parts()[0])]
        return [
            Item(each[2:]) if each.startswith(("- ", "* ")) else Prose(each)
            for each in paragraphs
            if each
        ]

    def parameter(self, name: str) -> str:
        """What `@param` says of the parameter with this name, which has no `$`."""
        described = (_parameter(text) for tag, text in self._tags() if tag == "param")
        return next((words for each, words in described if each == name), "")

    def blocks(self) -> list[Block]:
        return [*self.description(), *(Item(_line(*each)) for each in self._tags())]

    def _parts(self) -> list[str]:
        return _TAG.split(_MARGIN.sub("", "\n".join(self.text.splitlines())))

    def _tags(self) -> list[tuple[str, str]]:
        parts = self._parts()
        texts = [" ".join(each.split()) for each in parts[2::2]]
        return list(zip(parts[1::2], texts, strict=True))


def xqdoc_comment(unit: Unit) -> Span | None:
    before = (each for each in reversed(unit.comments) if each.end <= unit.tree.start)
    return next((each for each in before if unit.text.startswith("(:~", each.start)), None)


def _parameter(text: str) -> tuple[str, str]:
    name, _, words = text.partition(" ")
    return name.removeprefix("$").rstrip(":,"), words.lstrip("-: ")


def _line(tag: str, text: str) -> str:
    if tag == "param" and text:
        name, words = _parameter(text)
        return f"`${name}` {words}".rstrip()
    heading = _HEADINGS.get(tag, tag.capitalize())
    return f"{heading}: {text}" if text else heading

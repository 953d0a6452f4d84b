"""Finds names from a few of their characters."""

import re

from xqtype.ide.index import Index, Outline
from xqtype.ide.outline import Entry

MOST_SYMBOLS = 200


def loosely(typed: str) -> re.Pattern[str]:
    """Finds a line with these characters in order, the first at the start of a word."""
    if not typed:
        return re.compile("")
    first, *others = map(re.escape, typed)
    start = rf"(?:(?<![^\W_])|(?-i:(?=[A-Z]))){first}" if typed[0].isalnum() else first
    return re.compile(start + "".join(f"[^{each}\n]*+{each}" for each in others), re.IGNORECASE)


def search(index: Index, query: str) -> list[tuple[Outline, Entry]]:
    """The declarations of a project that fit a query, the closest first."""
    wanted = "".join(query.split()).lower()
    fits = re.compile(f"{re.escape(wanted)}|{loosely(wanted).pattern}", re.I).search
    holders = [each for each in index.outlines() if fits(each.words)]
    found = [(holder, entry) for holder in holders for entry in holder.entries if fits(entry.title)]

    def distance(entry: Entry) -> tuple[bool, ...]:
        local, title = entry.local.lower(), entry.title.lower()
        return local != wanted, not local.startswith(wanted), wanted not in title

    return sorted(found, key=lambda pair: distance(pair[1]))[:MOST_SYMBOLS]

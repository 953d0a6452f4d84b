"""Finds the word that an author probably meant."""

from collections.abc import Iterable


def nearest(word: str, candidates: Iterable[str], most_slips: int = 3) -> str | None:
    """The first of the other words that are fewest slips away, if any is near enough."""
    folded = word.lower()
    best, limit = None, min(_allowed_slips(word), most_slips)
    for candidate in candidates:
        if candidate == word or abs(len(candidate) - len(word)) > limit:
            continue
        slips = _distance(folded, candidate.lower(), limit)
        if slips <= limit:
            best, limit = candidate, slips - 1
    return best


def did_you_mean(suggestion: str | None) -> str:
    """A sentence to append to a message, or nothing."""
    return f" Did you mean `{suggestion}`?" if suggestion else ""


def _allowed_slips(word: str) -> int:
    return 0 if len(word) < 2 else max(len(word) // 3, 1)


def _distance(left: str, right: str, limit: int) -> int:
    """The insertions, deletions, changes and swaps between two words, exact up to the limit."""
    if len(set(left) ^ set(right)) > 2 * limit:
        return limit + 1
    earlier: list[int] = []
    above = list(range(len(right) + 1))
    for i, ours in enumerate(left):
        row = [i + 1]
        for j, theirs in enumerate(right):
            cost = min(above[j] + (ours != theirs), above[j + 1] + 1, row[j] + 1)
            if i and j and ours == right[j - 1] and left[i - 1] == theirs:
                cost = min(cost, earlier[j - 1] + 1)
            row.append(cost)
        if min(row) > limit:
            return limit + 1
        earlier, above = above, row
    return above[-1]

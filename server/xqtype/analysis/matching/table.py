"""A `typeswitch` over a loop-lifted table in SQLite: ranks are aggregated once, then tested."""

import sqlite3
from collections.abc import Iterable, Sequence
from itertools import count

from xqtype.analysis.matching.ranking import Box, Case, Row, SequenceTest

_COLUMNS = ", ".join(f"{name} INTEGER" for name in ("iter", "pos", *Row._fields))


class LoopTable:
    """`loop` lists the iterations, and `item` holds the sequence that each one gave."""

    def __init__(self) -> None:
        self.database = sqlite3.connect("")  # Temporary, and on disk once it is large.
        self.database.execute("CREATE TABLE loop (iter INTEGER PRIMARY KEY)")
        self.database.execute(f"CREATE TABLE item ({_COLUMNS})")
        self._iterations = count(1)

    def add(self, sequences: Iterable[Sequence[Row]]) -> None:
        insert = f"INSERT INTO item VALUES (?, ?{', ?' * len(Row._fields)})"
        for rows in sequences:
            iteration = next(self._iterations)
            self.database.execute("INSERT INTO loop VALUES (?)", [iteration])
            self.database.executemany(
                insert, [(iteration, position, *row) for position, row in enumerate(rows, 1)]
            )

    def count_cases(self, cases: Sequence[Case]) -> list[int]:
        """How many iterations each case takes first, and then how many none takes."""
        counts = dict(self.database.execute(typeswitch_query(cases)))
        return [counts.get(number, 0) for number in range(len(cases) + 1)]

    def close(self) -> None:
        self.database.close()


def typeswitch_query(cases: Sequence[Case]) -> str:
    aggregates = {"COUNT(*)": "length"}

    def aggregate(expression: str) -> str:
        return aggregates.setdefault(expression, f"a{len(aggregates)}")

    def all_items_in(boxes: list[Box]) -> str:
        if len(boxes) != 1:  # Several ranges leave gaps, which a minimum and maximum cannot see.
            return aggregate(f"MIN({_any_of([_item_in(box) for box in boxes])})")
        return " AND ".join(
            f"{aggregate(f'MIN({column})')} >= {low} AND {aggregate(f'MAX({column})')} <= {high}"
            for column, (low, high) in boxes[0].items()
        )

    def passes(test: SequenceTest) -> str:
        filled = f"length BETWEEN {test.least} AND {test.most} AND {all_items_in(test.boxes)}"
        return filled if test.least else f"length IS NULL OR {filled}"

    branches = " ".join(
        f"WHEN {_any_of([passes(test) for test in case])} THEN {number}"
        for number, case in enumerate(cases)
    )
    columns = ", ".join(f"{expression} AS {name}" for expression, name in aggregates.items())
    # An empty sequence has no row in `item`. The outer join keeps its iteration.
    return f"""
        SELECT CASE {branches} ELSE {len(cases)} END AS taken, COUNT(*)
        FROM loop LEFT JOIN (SELECT iter, {columns} FROM item GROUP BY iter) USING (iter)
        GROUP BY taken
    """


def _item_in(box: Box) -> str:
    return " AND ".join(f"{column} BETWEEN {low} AND {high}" for column, (low, high) in box.items())


def _any_of(conditions: list[str]) -> str:
    """A balanced disjunction, since SQLite limits the depth of an expression."""
    if len(conditions) <= 1:
        return f"({conditions[0]})" if conditions else "0"
    half = len(conditions) // 2
    return f"({_any_of(conditions[:half])} OR {_any_of(conditions[half:])})"

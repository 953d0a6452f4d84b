"""Figure 9 of "Scalable XQuery Type Matching": `instance of T*` in SQL, on FpML's types.

Run: python -m benchmarks.ranks [--iterations N]
"""

import argparse
import random
import time
from contextlib import closing

from tests.support.data import shared_data
from xqtype.analysis.matching.ranking import Ranks, SequenceTest
from xqtype.analysis.matching.table import LoopTable, typeswitch_query
from xqtype.schema.loading import load_schema
from xqtype.types.model import UNBOUNDED, Kind

LENGTHS = (5, 10, 20, 50)

# Figure 8, with its branches the right way round: 0 counts matches, and 1 the rest.
ITEM_BY_ITEM = """
    SELECT EXISTS (SELECT * FROM item WHERE item.iter = loop.iter AND NOT {}) AS taken, COUNT(*)
    FROM loop GROUP BY taken
"""
ANCESTORS = """
    WITH RECURSIVE ancestor(id, base) AS (
        SELECT id, id FROM types
        UNION ALL
        SELECT ancestor.id, types.base FROM ancestor JOIN types ON ancestor.base = types.id)
"""


def strategies(preorder, size):
    derives = f"EXISTS (SELECT * FROM ancestor WHERE id = item.type AND base = {preorder})"
    test = SequenceTest([{"type": (preorder, preorder + size)}], 0, UNBOUNDED)
    return {
        "naive": ANCESTORS + ITEM_BY_ITEM.format(derives),
        "ranks": ITEM_BY_ITEM.format(f"type BETWEEN {preorder} AND {preorder + size}"),
        "aggregated": typeswitch_query([[test]]),
    }


def fill(table, ranks, types, target, iterations, length):
    """Random sequences in random row order. One in twenty is drawn from the target's subtree."""
    rng = random.Random(length)
    every = [ranks.row(Kind.ELEMENT, None, each) for each in types]
    under = [row for row, each in zip(every, types, strict=True) if each.derives_from(target)]
    table.add(
        rng.choices(every if number % 20 else under, k=rng.randint(1, 2 * length - 1))
        for number in range(iterations)
    )
    table.database.executescript("""
        CREATE TABLE shuffled AS SELECT * FROM item ORDER BY (rowid * 2654435761) % 4294967296;
        DROP TABLE item;
        ALTER TABLE shuffled RENAME TO item;
        CREATE TABLE types (id INTEGER PRIMARY KEY, base INTEGER);
    """)
    rank = ranks.types.ranks
    bases = {
        rank[each.key].preorder: each.base and rank[each.base.key].preorder
        for type_ in types
        for each in type_.lineage()
    }
    table.database.executemany("INSERT INTO types VALUES (?, ?)", bases.items())


def report(label, table, queries):
    seconds, answers = [], set()
    for query in queries.values():
        start = time.process_time()
        answers.add(tuple(table.database.execute(query)))
        seconds.append(time.process_time() - start)
    if len(answers) != 1:
        raise SystemExit(f"the strategies disagree: {answers}")
    cells = (f"{each * 1000:.0f} ms ({each / seconds[-1]:.1f}×)" for each in seconds)
    print(f"{label:12}", *(f"{cell:>20}" for cell in cells))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--iterations", type=int, default=2000, help="the paper has 10,000")
    iterations = parser.parse_args().iterations
    grammar = load_schema(shared_data("fpml", "schema", "fpml-main-5-11.xsd"), typed=True)
    ranks, types = Ranks(grammar), list(grammar.types.values())
    target = max(types, key=lambda each: ranks.types.ranks[each.key].size)
    queries = strategies(*ranks.types.ranks[target.key])
    print(f"{iterations} iterations of element(*, {target.name.local})* over {len(types)} types")
    print(f"{'length':12}", *(f"{name:>20}" for name in queries))
    for length in LENGTHS:
        with closing(LoopTable()) as table:
            fill(table, ranks, types, target, iterations, length)
            report(str(length), table, queries)
            if length == LENGTHS[-1]:
                table.database.execute("CREATE INDEX by_iteration ON item (iter, type)")
                report(f"{length}, indexed", table, queries)


if __name__ == "__main__":
    main()

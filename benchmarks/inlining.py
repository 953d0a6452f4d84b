"""Table 2 of "Structural Function Inlining": the nodes that `//PERSONA` visits, before and after.

Run: python -m benchmarks.inlining [--runs N]

Both queries come from the product: the path from the action on `//PERSONA`, and the function from
`xqtype inline`. Nodes are counted by walking the paths over a tree that, like the paper's DOM, has
no text that is only white space. Saxon's times are for the whole tree.

examined  each child of each node that a step starts from; for `//`, every node
entered   the nodes that pass the test of some step
"""

import argparse
import tempfile
import time
from pathlib import Path

from lxml import etree

from tests.support.cli import xqtype
from tests.support.data import shared_data
from tests.support.saxon import new_saxon
from tests.support.workspace import module_of
from xqtype.core import nodes as core
from xqtype.ide.actions import offers
from xqtype.refactor.action import ActionKind
from xqtype.refactor.edits import apply_edits
from xqtype.syntax.tree import Span

PATH = "//PERSONA"
FUNCTION = """\
declare function local:s1($a as item()*) as item()* {
  for $n in $a return
    typeswitch ($n)
      case $x as element(PERSONA) return ($x, local:s1($x/node()))
      default $x return local:s1($x/node())
};
local:s1(.)
"""
ROWS = {
    "hen_iv_1": (["hen_iv_1"], 8847, 38),
    "hen_iv_2": (["hen_iv_2"], 9715, 66),
    "four tragedies": (["hamlet", "macbeth", "othello", "lear"], 41405, 148),
}
"""The plays of each row, and the paper's counts."""


class Counter:
    """Evaluates a path of child steps. The document is a list that holds the root."""

    def __init__(self):
        self.examined, self.entered = set(), set()

    def select(self, expr, nodes):
        match expr:
            case core.Root():
                return nodes
            case core.Path(left=left, right=right):
                return self.select(right, self.select(left, nodes))
            case core.SetOperation(left=left, right=right):
                return self.select(left, nodes) + self.select(right, nodes)
            case core.Step(axis=axis, test=test):
                reach = descendants if axis.value == "descendant" else children
                found = [each for node in nodes for each in reach(node)]
                passing = [each for each in found if getattr(each, "tag", "") == test.name.local]
                self.examined.update(found)
                self.entered.update(passing)
                return passing
        raise ValueError(f"{expr} is no plain path")


def children(node):
    """A text node is a pair: the element that it opens or follows, and which of the two."""
    if isinstance(node, list | tuple):
        return node if isinstance(node, list) else []
    texts = [((node, "text"), node.text), *(((each, "tail"), each.tail) for each in node)]
    return [*node, *(key for key, text in texts if text and text.strip())]


def descendants(node):
    return [each for child in children(node) for each in (child, *descendants(child))]


def counted(query, plays):
    module, counter = module_of(query), Counter()
    documents = [[etree.parse(play).getroot()] for play in plays]
    found = counter.select(module.lowered(module.body).code, documents)
    return len(found), len(counter.examined), len(counter.entered)


def rewritten_path(schema):
    module = module_of(PATH, schema=schema)
    [offer] = offers(module, Span(0, 0), [ActionKind.INLINE])
    return apply_edits(PATH, offer.edits())


def rewritten_function(schema):
    with tempfile.TemporaryDirectory() as folder:
        query = Path(folder, "query.xq")
        query.write_text(FUNCTION)
        return xqtype("inline", query, "--schema", schema, "--remove-unused").out


def milliseconds(processor, query, plays, runs):
    """The CPU time of one evaluation over all the plays, without parsing or compiling."""
    prolog, _, body = query.rpartition(";")
    inputs = f"{prolog}{';' * bool(prolog)} declare variable $inputs external;"
    engine = processor.new_xquery_processor()
    documents = [processor.parse_xml(xml_file_name=str(play)) for play in plays]

    def timed(times):
        # The documents come from outside, so that Saxon cannot lift the body out of the loop.
        sequence = processor.make_array(documents * times)
        engine.set_parameter("inputs", sequence)
        start = time.process_time()
        total = engine.run_query_to_value(query_text=f"{inputs} sum($inputs?* ! count({body}))")
        return time.process_time() - start, total.head.integer_value

    few, _ = min(timed(1) for _ in range(3))
    many, total = min(timed(runs + 1) for _ in range(3))
    return 1000 * (many - few) / runs, total // (runs + 1)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=200)
    runs = parser.parse_args().runs
    schema = shared_data("shakespeare", "play.dtd")
    path, function = rewritten_path(schema), rewritten_function(schema)
    print(f"{PATH} becomes {path}\nlocal:s1(.) becomes {function.strip()}\n")
    print(f"{'':15} {'paper':>13} {'examined':>13} {'entered':>8} {'Saxon, ms':>17} {'ratio':>6}")
    processor = new_saxon()
    for title, (names, paper_before, paper_after) in ROWS.items():
        plays = [schema.with_name(f"{name}.xml") for name in names]
        found, before, _ = counted(PATH, plays)
        same, after, entered = counted(path, plays)
        slow, old = milliseconds(processor, FUNCTION, plays, runs)
        fast, new = milliseconds(processor, function, plays, 20 * runs)
        assert found == same == old == new
        print(
            f"{title:15} {paper_before:6} → {paper_after:4} {before:6} → {after:4} {entered:8} "
            f"{slow:8.3f} → {fast:6.3f} {slow / fast:6.0f}"
        )


if __name__ == "__main__":
    main()

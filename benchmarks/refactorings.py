"""Has Saxon run queries of the W3C suite before and after each refactoring.

    python benchmarks/refactorings.py                  every case that can run alone
    python benchmarks/refactorings.py --cases 500      a seeded sample of them

Each query goes through a random series of the actions on offer, so that what one extracts
another inlines. A difference is excused if it goes away with Saxon's optimizer off, or is an
internal error of Saxon. The exit status is 1 if any other result changes.
"""

import argparse
import json
import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from random import Random

from saxonche import PySaxonApiError

from tests.support.data import DATA, PROJECT
from tests.support.saxon import FEATURE, new_saxon
from xqtype.ide.actions import Offer, offers
from xqtype.refactor.action import RefusalError
from xqtype.refactor.edits import apply_edits
from xqtype.refactor.precedence import EXPRESSION_KINDS
from xqtype.syntax.tree import Span
from xqtype.workspace.configuration import Options
from xqtype.workspace.module import Module
from xqtype.workspace.stack import RECURSION_LIMIT
from xqtype.workspace.workspace import Workspace

_LONGEST_QUERY = 4000
_STRESS_TESTS = ("same-key-023", "same-key-024")
_INTERNAL_ERROR = re.compile("Bad parent pointer|Internal error|java\\.lang")
_READS_OUTSIDE = re.compile(
    r"://|\bimport\b|collection|doc-available|\bdoc\b|unparsed-text|transform|load-xquery"
    r"|function-lookup|parse-xml|environment-variable"
)
_VARIES_BY_RUN = re.compile(r"current-(date|time)|random-number|generate-id|err:(line|column)")
_FAMILIES = (
    *("Extract variable", "Extract function", "Inline variable", "Inline this call"),
    *("Add the type", "Unroll", "Add `treat as", "Flag", "Silence", "Remove"),
)
_ATOMIC_TYPES = """
    byte short int long unsignedByte unsignedShort unsignedInt unsignedLong positiveInteger
    nonNegativeInteger negativeInteger nonPositiveInteger integer decimal float double NCName
    token string anyURI untypedAtomic boolean QName dayTimeDuration yearMonthDuration duration
    date time dateTime hexBinary base64Binary"""
_DESCRIBER = """
<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:f="urn:f">
  <xsl:function name="f:describe" visibility="public">
    <xsl:param name="items"/>
    <xsl:sequence select="string-join($items ! (
      if (. instance of node()) then (
        path(.), (1 to min((count($items), 50)))[let $i := . return $items[$i] instance of node()]
          => f:first-that-is($items, .)
      ) else {types} (),
      if (. instance of function(*) and not(. instance of map(*) or . instance of array(*)))
      then function-arity(.) else serialize(., map {{'method': 'adaptive'}})
    ), ' ')"/>
  </xsl:function>
  <xsl:function name="f:first-that-is">
    <xsl:param name="places"/><xsl:param name="items"/><xsl:param name="node"/>
    <xsl:sequence select="head(for $i in $places return $i[$items[$i] is $node])"/>
  </xsl:function>
</xsl:stylesheet>"""


class Saxon:
    """Describes a result: each item's type, value and namespaces, and each node's identity."""

    def __init__(self, optimizes: bool = True) -> None:
        self._processor = new_saxon()
        level = "10" if optimizes else "0"
        self._processor.set_configuration_property(f"{FEATURE}optimizationLevel", level)
        tests = (f"if (. instance of xs:{t}) then '{t}' else" for t in _ATOMIC_TYPES.split())
        self._describer = self._processor.new_xslt30_processor().compile_stylesheet(
            stylesheet_text=_DESCRIBER.format(types=" ".join(tests)), encoding="utf-8"
        )
        self._parse = cache(lambda file: self._processor.parse_xml(xml_file_name=str(file)))

    def outcome(self, query: str, document: Path | None = None) -> str:
        processor = self._processor.new_xquery_processor()
        if document:
            processor.set_context(xdm_item=self._parse(document))
        try:
            value = processor.run_query_to_value(query_text=query, encoding="utf-8")
            described = self._describer.call_function_returning_value(
                "{urn:f}describe", [self._processor.empty_sequence() if value is None else value]
            )
            return described.head.get_string_value("utf-8")
        except PySaxonApiError as error:
            return f"error: {error}"


saxon = cache(Saxon)


@dataclass(frozen=True)
class Change:
    name: str
    title: str
    before: str
    after: str
    expected: str
    found: str

    def __str__(self) -> str:
        return (
            f"## {self.name}: {self.title}\n{self.before}\n-- gave {self.expected[:300]}\n"
            f"{self.after}\n-- gives {self.found[:300]}\n"
        )


@dataclass
class Trial:
    """Rewrites queries, and keeps what Saxon thinks of that."""

    seed: int = 0
    steps: int = 5
    queries: int = 0
    rewrites: Counter[str] = field(default_factory=Counter)
    changes: list[Change] = field(default_factory=list)
    excused: list[Change] = field(default_factory=list)
    late_refusals: list[tuple[str, str, str]] = field(default_factory=list)
    """The query, title and reason of each action that was listed but failed its recheck."""

    def run(
        self, name: str, query: str, document: Path | None = None, schema: Path | None = None
    ) -> None:
        expected = saxon().outcome(query, document)
        if expected.startswith("error:"):
            return
        self.queries += 1
        random = Random(f"{self.seed} {name}")
        workspace, path = Workspace(Options(dialect="w3c", schema=schema)), PROJECT / "query.xq"
        for _ in range(self.steps):
            workspace.open(path, query)
            offer = _some_offer(workspace.module(path), random)
            if offer is None:
                return
            title = offer.action.title
            try:
                rewritten = apply_edits(query, offer.edits())
            except RefusalError as refusal:
                self.late_refusals.append((query, title, str(refusal)))
                continue
            self.rewrites[_family(offer) or title] += 1
            found = saxon().outcome(rewritten, document)
            if found != expected:
                change = Change(name, title, query, rewritten, expected, found)
                is_ours = not _is_excused(change, document)
                (self.changes if is_ours else self.excused).append(change)
                return
            query = rewritten


def cases(suite: Path) -> Iterator[tuple[str, str]]:
    """The name and query of each valid case that names no URL and reads nothing outside itself."""
    for line in filter(None, suite.read_text("utf-8").split("\n")):
        case = json.loads(line)
        query = case["query"]
        is_alone = not _READS_OUTSIDE.search(query) and not _VARIES_BY_RUN.search(query)
        is_quick = len(query) <= _LONGEST_QUERY and case["name"] not in _STRESS_TESTS
        if "items" in case and is_alone and is_quick:
            yield case["name"], query


def _is_excused(change: Change, document: Path | None) -> bool:
    """Whether Saxon breaks down, or sees no change once its optimizer is off."""
    before, after = (saxon(False).outcome(each, document) for each in (change.before, change.after))
    is_same = before == after and not after.startswith("error:")
    return is_same or bool(_INTERNAL_ERROR.search(change.found))


def _family(offer: Offer) -> str | None:
    """None for a fix that is meant to change what the query does."""
    return next((each for each in _FAMILIES if offer.action.title.startswith(each)), None)


def _some_offer(module: Module, random: Random) -> Offer | None:
    """Each sort of place is as likely as another, so that the rarer actions get their turn."""
    sorts = [random.sample(each, len(each)) for each in _places(module)]
    while sorts := [each for each in sorts if each]:
        listed = offers(module, random.choice(sorts).pop())
        if usable := [each for each in listed if not each.action.disabled and _family(each)]:
            return random.choice(usable)
    return None


def _places(module: Module) -> Iterable[list[Span]]:
    places: dict[str, list[Span]] = {}
    declared = {
        each[0].local for unit in module.parsed.units if (each := module.lowered(unit).symbol)
    }
    for unit, start in zip(module.parsed.units, module.parsed.starts, strict=True):
        for tree in unit.tree.walk():
            cursor = Span(start + tree.start, start + tree.start)
            if tree.kind in EXPRESSION_KINDS:
                places.setdefault("range", []).append(Span(cursor.start, start + tree.end))
            is_call = tree.kind == "QNAME" and tree.text.partition(":")[2] in declared
            if is_call or tree.kind in ("variable", "for_clause", "namespace_decl"):
                end = start + tree.end if tree.kind == "namespace_decl" else cursor.end
                places.setdefault(tree.kind, []).append(Span(cursor.start, end))
    return places.values()


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--cases", type=int, metavar="N", help="how many cases to sample")
    parser.add_argument("--steps", type=int, default=5, metavar="N", help="rewrites for each")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    if not (DATA / "qt3").is_dir():
        parser.error(f"{DATA / 'qt3'} is missing: point XQTYPE_TEST_DATA at the public test data")
    chosen = list(cases(DATA / "qt3" / "cases.jsonl"))
    Random(arguments.seed).shuffle(chosen)
    trial = Trial(arguments.seed, arguments.steps)
    sys.setrecursionlimit(RECURSION_LIMIT)
    for name, query in chosen[: arguments.cases]:
        trial.run(name, query)
    print("Excused:", *trial.excused, "Changed results:", *trial.changes, sep="\n")
    for family, count in trial.rewrites.most_common():
        print(f"{count:8} {family}")
    print(
        f"{trial.queries} queries, {trial.rewrites.total()} rewrites, {len(trial.changes)} changed "
        f"results, {len(trial.excused)} excused, "
        f"{len(trial.late_refusals)} refused by the recheck"
    )
    sys.exit(bool(trial.changes))


if __name__ == "__main__":
    main()

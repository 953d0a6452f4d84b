"""Where a node may stand: a chain of rules that starts at a document.

A link is either one step down or any number of them, so `/site//item/name` is one chain however
recursive the schema is. It stands for just those paths that the schema allows.
"""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator
from functools import cache, cached_property

from xqtype.analysis.footprint.documents import Document
from xqtype.analysis.footprint.shapes import Label, Rule, document_rule, rules_above
from xqtype.types.common import DOCUMENT
from xqtype.types.model import Kind, Type


class Place:
    """Equal chains are the same object."""

    def __init__(self, rule: Rule, label: Label, anchor: "Place | None", direct: bool) -> None:
        self.rule = rule
        self.label = label
        """The rule's, or a narrower one where the rule is a wildcard."""
        self.kind = label.kind
        self.anchor = anchor
        self.direct = direct
        """Whether the anchor is the parent, and not just some ancestor."""
        self._below: dict[tuple[Rule, Label, bool], Place] = {}
        self.top: Top = anchor.top if anchor else self  # type: ignore[assignment]

    def below(self, rule: Rule, direct: bool, label: Label | None = None) -> "Place":
        if self.top.forest.forgets and rule.label.kind is Kind.ELEMENT:
            return self.top._link(rule, label or rule.label, False)
        return self._link(rule, label or rule.label, direct)

    def _link(self, rule: Rule, label: Label, direct: bool) -> "Place":
        key = rule, label, direct
        if key not in self._below:
            self._below[key] = Place(rule, label, self, direct)
        return self._below[key]

    def narrowed(self, test: Label) -> "Place | None":
        """The place of those nodes here that pass the test."""
        name = self.label.name.meet(test.name)
        if name is None or not self.rule.admits(Label(test.kind, name)):
            return None
        if self.anchor is None or name == self.label.name:
            return self
        return self.anchor.below(self.rule, self.direct, Label(self.kind, name))

    def loosened(self, anchors: Container["Place"]) -> "Place":
        """A place that covers this one, and is at most one element below one of the anchors."""
        if self.anchor is None or self in anchors:
            return self
        if self.kind is not Kind.ELEMENT:
            return self.anchor.loosened(anchors).below(self.rule, self.direct, self.label)
        anchor = next((each for each in self.anchor.chain() if each in anchors), self.top)
        return anchor.below(self.rule, self.direct and anchor is self.anchor, self.label)

    def chain(self) -> Iterator["Place"]:
        """This place and its anchors, up to the document."""
        place: Place | None = self
        while place:
            yield place
            place = place.anchor

    @cached_property
    def parents(self) -> tuple["Place", ...]:
        anchor = self.anchor
        if anchor is None or self.direct:
            return (anchor,) if anchor else ()
        self.top.forest.checkpoint()
        between = [
            anchor.below(rule, False) for rule in self.rule.parents & anchor.rule.descendants
        ]
        return (anchor, *between) if self.rule in anchor.rule.children else tuple(between)

    @cached_property
    def spelt_out(self) -> "Place":
        """The same place, with single steps wherever the schema leaves only one way."""
        if self.anchor is None:
            return self
        is_direct = len(self.parents) == 1
        anchor = self.parents[0] if is_direct else self.anchor
        return anchor.spelt_out._link(self.rule, self.label, is_direct)

    @cached_property
    def path(self) -> str:
        links = reversed(list(self.spelt_out.chain())[:-1])
        return "".join(f"{'/' if each.direct else '//'}{each.label}" for each in links) or "/"


class Top(Place):
    """The place of a document node."""

    def __init__(self, document: Document, schema: Type, rule: Rule, forest: "Forest") -> None:
        super().__init__(rule, rule.label, None, True)
        self.document = document
        self.schema = schema
        """Just `document-node()` if none is known, so that any element may stand anywhere."""
        self.forest = forest


class Forest:
    """The places of some footprints, which can be merged because they share it."""

    def __init__(
        self,
        *,
        schema: Type | None = None,
        forgets: bool = False,
        rules: Callable[[Type], Rule] | None = None,
        checkpoint: Callable[[], None] = lambda: None,
    ) -> None:
        """`schema` overrules what modules say about their documents.

        If it `forgets`, an element's place is only a type: its chain is always `//rule`.
        `rules` is a memoised `document_rule` that outlives the forest.
        `checkpoint` is called between pieces of work on its places, and may raise to abandon it.
        """
        self.checkpoint = checkpoint
        self._schema = schema
        self.forgets = forgets
        self._rules = rules or cache(document_rule)
        self._tops: dict[tuple[Document, Type], Top] = {}

    def top(self, document: Document, schema: Type | None) -> Top:
        return self._top(document, self._schema or schema or DOCUMENT)

    def undescribed(self, top: Top) -> Top:
        """The same document, where it does not follow the schema."""
        return self._top(top.document, DOCUMENT)

    def _top(self, document: Document, schema: Type) -> Top:
        if (document, schema) not in self._tops:
            top = Top(document, schema, self._rules(schema), self)
            self._tops[document, schema] = top
        return self._tops[document, schema]


def parents(places: Iterable[Place]) -> set[Place]:
    return {parent for place in places for parent in place.parents}


def ancestors(places: Iterable[Place]) -> set[Place]:
    found: set[Place] = set()
    distant: defaultdict[Place, set[Rule]] = defaultdict(set)
    for place in places:
        for link in place.chain():
            if link.anchor is None:
                break
            if not link.direct:
                distant[link.anchor].add(link.rule)
            if link.anchor in found:
                break
            found.add(link.anchor)
    for anchor, rules in distant.items():
        anchor.top.forest.checkpoint()
        between = rules_above(rules) & anchor.rule.descendants
        found.update([anchor.below(rule, False) for rule in between])
    return found


def common_anchor(places: Iterable[Place]) -> Place:
    """The last link that the chains of some places in one document share."""
    first, *others = places
    shared = set(first.chain()).intersection(*[other.chain() for other in others])
    return next(link for link in first.chain() if link in shared)

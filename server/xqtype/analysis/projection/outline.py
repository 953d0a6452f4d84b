"""What a projector may keep, by the local names of the elements, as a DTD would put it."""

from collections import defaultdict

from xqtype.analysis.footprint.places import ancestors
from xqtype.analysis.footprint.shapes import ATTRIBUTE, TEXT, Label, Rule, any_meet, rules_below
from xqtype.analysis.projection.projector import INHERITED, Need, Projector
from xqtype.types.model import Kind
from xqtype.types.names import XML, NameTest


class Outline:
    """Names are given as a DTD has them. Their prefixes play no part."""

    def __init__(self, projector: Projector) -> None:
        self._inside: defaultdict[str | None, set[Label]] = defaultdict(set)
        self._kept: set[str | None] = set()
        needs = projector.needs
        for place in ancestors(needs).union(needs):
            for parent in place.parents:
                self._keep(parent.rule, place.label)
                if place.kind is Kind.TEXT:
                    self._keep_children(parent.rule)
        for need in (Need.TEXT, Need.WHOLE):
            rules = {place.rule for place in needs if needs[place] is need}
            for rule in rules | rules_below(rules):
                self._keep_children(rule)
                if need is Need.WHOLE:
                    self._keep(rule, ATTRIBUTE)

    def keeps(self, element: str) -> bool:
        return not self._kept.isdisjoint({_local(element), None})

    def keeps_child(self, element: str, child: str) -> bool:
        return self._holds(element, Label(Kind.ELEMENT, NameTest(None, _local(child))))

    def keeps_attribute(self, element: str, attribute: str) -> bool:
        label = Label(Kind.ATTRIBUTE, NameTest(None, _local(attribute)))
        is_inherited = Label(Kind.ATTRIBUTE, NameTest(XML, attribute[4:])) in INHERITED
        if attribute.partition(":")[0] == "xmlns" or (is_inherited and attribute[:4] == "xml:"):
            return self.keeps(element)
        return self._holds(element, label)

    def keeps_text(self, element: str) -> bool:
        return self._holds(element, TEXT)

    def keeps_markup(self, element: str) -> bool:
        return any(self._holds(element, Label(kind)) for kind in (Kind.COMMENT, Kind.INSTRUCTION))

    def _holds(self, element: str, label: Label) -> bool:
        return any(any_meet(self._inside[key], [label]) for key in (_local(element), None))

    def _keep(self, parent: Rule, label: Label) -> None:
        if parent.label.kind is Kind.ELEMENT:
            self._inside[parent.label.name.local].add(label)
        if label.kind is Kind.ELEMENT:
            self._kept.add(label.name.local)

    def _keep_children(self, parent: Rule) -> None:
        for child in parent.children:
            self._keep(parent, child.label)


def _local(name: str) -> str:
    return name.rpartition(":")[2]

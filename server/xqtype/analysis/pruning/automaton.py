"""A projector as a deterministic automaton over the names from the root down to an element.

States are made when a document first needs them. An element that fits several rules of the schema
counts as all of them, so nothing depends on its content or its siblings.
"""

from collections import defaultdict
from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from xqtype.analysis.footprint.places import Place
from xqtype.analysis.footprint.shapes import Label, Rule, any_meet
from xqtype.analysis.projection.projector import INHERITED, Need, Projector
from xqtype.analysis.pruning import markup
from xqtype.types.model import Kind

_MOST_STATES = 10_000
"""Past this they are all forgotten, so that memory stays flat whatever the document holds."""


class NotAllowedError(Exception):
    """Its text names a node that the schema has no rule for."""

    line: int | None = None


class Fate(Enum):
    """Of an attribute."""

    DROPPED = auto()
    KEPT_WITH_OWNER = auto()
    KEPT = auto()


class Situation(NamedTuple):
    name: str
    """As the parser reports it. Empty for the document node."""
    rules: frozenset[Rule]
    here: frozenset[Place]
    """The links of the projector that the element matches."""
    above: frozenset[Place]
    """The links, here or higher up, from which a `//` can lead into the element."""
    need: Need
    amid_text: bool
    """Whether the text around it is kept, which would run together without it."""


class State(dict[str, "State"]):
    """It maps the name of a child to the child's state."""

    __slots__ = (
        "_automaton",
        "_fates",
        "end",
        "ignored",
        "keeps",
        "keeps_text",
        "situation",
        "start",
        "toggles_text",
    )

    def __init__(self, automaton: "Automaton", situation: Situation) -> None:
        name, _, here, above, need, amid_text = self.situation = situation
        self._automaton = automaton
        self._fates: dict[str, tuple[Fate, str]] = {}
        self.ignored: set[str] = set()
        """The attributes that are known to be allowed and dropped."""
        self.keeps = automaton.leaves_kept(situation)
        self.keeps_text = any(label.kind is Kind.TEXT for label in self.keeps)
        self.toggles_text = self.keeps_text != amid_text
        tag = markup.qualified_name(name)
        self.end = markup.end_tag(tag)
        self.start = ""
        """Empty if nothing in the element can be kept."""
        if need or amid_text or here or above:
            self.start = markup.start_tag(tag, is_firm=bool(need or amid_text))

    def __missing__(self, name: str) -> "State":
        state = self[name] = self._automaton.step(self.situation, name)
        return state

    def attribute(self, name: str) -> tuple[Fate, str]:
        """What becomes of it, and how its name is written."""
        if name not in self._fates:
            label = markup.label(Kind.ATTRIBUTE, name)
            rules = (each for rule in self.situation.rules for each in rule.attributes)
            if not any(rule.admits(label) for rule in rules):
                owner = markup.qualified_name(self.situation.name)
                written = markup.qualified_name(name)
                raise NotAllowedError(f"the attribute {written} on <{owner}>")
            fate = Fate.KEPT if any_meet([label], self.keeps) else Fate.DROPPED
            if fate is Fate.DROPPED and label in INHERITED and self.start:
                fate = Fate.KEPT_WITH_OWNER
            if fate is Fate.DROPPED:
                self.ignored.add(name)
            self._fates[name] = fate, markup.qualified_name(name)
        return self._fates[name]


class Automaton:
    def __init__(self, document: Rule, projector: Projector) -> None:
        self._needs = projector.needs
        self._direct: defaultdict[Place, list[Place]] = defaultdict(list)
        self._distant: defaultdict[Place, list[Place]] = defaultdict(list)
        links = {link for place in self._needs for link in place.chain()}
        for link in links:
            if link.anchor:
                (self._direct if link.direct else self._distant)[link.anchor].append(link)
        self._states: dict[Situation, State] = {}
        tops = frozenset(link for link in links if link.anchor is None)
        nowhere = Situation("", frozenset(), frozenset(), frozenset(), Need.NOTHING, False)
        self.start = State(self, self._enter(nowhere, "", frozenset({document}), tops))

    def step(self, parent: Situation, name: str) -> State:
        label = markup.label(Kind.ELEMENT, name)
        rules = frozenset(
            child for rule in parent.rules for child in rule.children if child.admits(label)
        )
        if not rules:
            raise NotAllowedError(_misplaced(name, label, parent))
        here = frozenset(
            link for link in self._links(parent) if link.rule in rules and link.label.meets(label)
        )
        situation = self._enter(parent, name, rules, here)
        if situation not in self._states:
            if len(self._states) >= _MOST_STATES:
                self._forget()
            self._states[situation] = State(self, situation)
        return self._states[situation]

    def leaves_kept(self, situation: Situation) -> set[Label]:
        """The attributes, text, comments and instructions that are kept in an element."""
        if situation.need is Need.WHOLE:
            return set(map(Label, (Kind.ATTRIBUTE, Kind.TEXT, Kind.COMMENT, Kind.INSTRUCTION)))
        links = (link for link in self._links(situation) if link in self._needs)
        kept = {link.label for link in links if link.kind is not Kind.ELEMENT}
        return kept | {Label(Kind.TEXT)} if situation.need is Need.TEXT else kept

    def _links(self, parent: Situation) -> Iterator[Place]:
        for anchor in parent.here:
            yield from self._direct.get(anchor, ())
        for anchor in parent.above:
            yield from self._distant[anchor]

    def _enter(
        self, parent: Situation, name: str, rules: frozenset[Rule], here: frozenset[Place]
    ) -> Situation:
        is_root = bool(name) and not parent.name
        inherited = parent.need if parent.need > Need.NODE else Need(is_root)
        need = max([inherited, *[self._needs.get(link, Need.NOTHING) for link in here]])
        amid_text = bool(parent.name) and Label(Kind.TEXT) in self.leaves_kept(parent)
        if need is Need.WHOLE:
            return Situation(name, rules, frozenset(), frozenset(), need, amid_text)
        above = frozenset(
            anchor
            for anchor in parent.above | here
            if any(
                link.rule in rule.descendants
                for link in self._distant.get(anchor, ())
                for rule in rules
            )
        )
        return Situation(name, rules, here, above, need, amid_text)

    def _forget(self) -> None:
        for state in (self.start, *self._states.values()):
            state.clear()
        self._states.clear()


def _misplaced(name: str, label: Label, parent: Situation) -> str:
    element = f"<{markup.qualified_name(name)}>"
    namesakes = (child.label.name for rule in parent.rules for child in rule.children)
    if any(each.local == label.name.local for each in namesakes):
        element += f" in the namespace '{label.name.uri}'" if label.name.uri else " in no namespace"
    if not parent.name:
        return f"{element} as the root"
    return f"{element} inside <{markup.qualified_name(parent.name)}>"

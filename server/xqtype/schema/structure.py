"""Which element rules hold which, read straight from a form without building any type."""

from collections import defaultdict
from functools import cache, cached_property

from xqtype.schema.form import Form, Op, leaves
from xqtype.types.ranks import Ranking


class Structure:
    def __init__(self, form: Form) -> None:
        self._form = form
        self.substitutes = cache(self._substitutes)
        self._listed = cache(self._listed_in)

    def children(self, element: int) -> list[int]:
        return self._listed(self._form.contents[self._form.elements[element].content].model)

    def default_roots(self) -> list[int]:
        """The global elements that no other contains, or else all of them."""
        rules = self._form.elements
        usable = [at for at, rule in enumerate(rules) if rule.is_global and not rule.abstract]
        contained = {
            child
            for parent in range(len(rules))
            for child in self.children(parent)
            if child != parent
        }
        return [index for index in usable if index not in contained] or usable

    def _substitutes(self, head: int) -> list[int]:
        """The element rules that may stand where the head is named."""
        elements = self._form.elements
        group = self._substitution.subtree(head)
        # XSD 1.1 lets an element join further groups, which no single tree can show.
        for member in group:
            for joined in self._further_members.get(member, ()):
                group += [each for each in self._substitution.subtree(joined) if each not in group]
        blocked = elements[head].blocked
        return [each for each in group if not elements[each].abstract and each not in blocked]

    @cached_property
    def _substitution(self) -> Ranking[int]:
        rules = enumerate(self._form.elements)
        return Ranking({at: next(iter(rule.heads), None) for at, rule in rules if rule.is_global})

    @cached_property
    def _further_members(self) -> dict[int, list[int]]:
        members = defaultdict(list)
        for index, rule in enumerate(self._form.elements):
            for head in rule.heads[1:]:
                members[head].append(index)
        return members

    def _listed_in(self, model: int) -> list[int]:
        found = []
        for leaf in leaves(self._form.particles, model):
            if leaf[0] == Op.ELEMENT:
                found.append(leaf[1])
            elif leaf[0] == Op.SUBSTITUTES:
                found += self.substitutes(leaf[1])
        return list(dict.fromkeys(found))

"""A tree grammar: what every schema language, and a set of samples, comes down to."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path

from xqtype.schema.building import Builder
from xqtype.schema.errors import SchemaError
from xqtype.schema.form import AttributeRule, ElementRule, Form, Op
from xqtype.types.common import document_of
from xqtype.types.declarations import Declaration, Origin
from xqtype.types.hierarchy import SchemaType
from xqtype.types.model import PARENTLESS, Kind, Node, Type
from xqtype.types.names import NameTest, QName
from xqtype.types.regex import union_of


class Grammar:
    """Every valid document lies in `document`. Content types are built only when asked for."""

    def __init__(
        self,
        form: Form,
        title: str,
        files: Iterable[Path] = (),
        *,
        root: str | None = None,
        typed: bool = False,
    ) -> None:
        self.language = form.language
        """`dtd`, `xsd`, `rng` or `samples`."""
        self.origin = Origin(title, guessed=form.language == "samples")
        self.typed = typed and form.language == "xsd"
        self.files = tuple(files)
        """Every file that was read or looked for. The grammar holds until one changes."""
        self.warnings = tuple(
            SchemaError(message, Path(file) if file else None, line)
            for message, file, line in form.warnings
        )
        self._form = form
        self._builder = Builder(form, self.origin, self.typed)
        self.declarations = self._builder.declarations
        """All of them: global, local and wildcards."""
        self.numbered_types = self._builder.types
        """Every type that the schema uses, anonymous ones too, in the order of its form."""
        roots = self._named_roots(root) if root else form.roots
        self.roots = tuple(self.declarations[index] for index in roots)

    @cached_property
    def document(self) -> Node:
        return document_of(union_of(root.element for root in self.roots)).at(PARENTLESS)

    @cached_property
    def global_elements(self) -> Mapping[QName, Declaration]:
        return {name: self.declarations[index] for name, index in self._global_indexes.items()}

    @cached_property
    def global_attributes(self) -> Mapping[QName, Node]:
        indexes = _global_names(self._form.attributes)
        return {name: self._builder.attribute(index) for name, index in indexes.items()}

    @cached_property
    def types(self) -> Mapping[QName, SchemaType]:
        """The named types that the schema defines. Only the typed view has any."""
        return {
            each.name: each for each in self.numbered_types if each.name and not each.is_builtin
        }

    @cached_property
    def element_names(self) -> frozenset[QName]:
        return frozenset(filter(None, map(_name, self._form.elements)))

    @cached_property
    def attribute_names(self) -> frozenset[QName]:
        return frozenset(filter(None, map(_name, self._form.attributes)))

    @cached_property
    def namespaces(self) -> frozenset[str]:
        """The namespaces of the declared elements. The empty string is no namespace."""
        return frozenset(name.uri for name in self.element_names)

    def declarations_named(self, test: NameTest) -> tuple[Declaration, ...]:
        """The declarations, local ones too, of a name that passes the test. No wildcards."""
        pool = self.declarations if test.local is None else self._by_local.get(test.local, ())
        return tuple(each for each in pool if each.name.local and each.admits(test))

    def allows_undeclared(self, uri: str, kind: Kind = Kind.ELEMENT) -> bool:
        """Whether a wildcard lets elements or attributes of the namespace go undeclared."""
        form = self._form
        if kind is Kind.ELEMENT and any(op == Op.ANY_ELEMENT for op, *_ in form.particles):
            return True
        return any(
            None in (rule.uri, rule.local)
            and rule.uri in (None, uri)
            and (uri, None) not in map(tuple, rule.excluded)
            for rule in (form.elements if kind is Kind.ELEMENT else form.attributes)
        )

    def schema_element(self, name: QName) -> Type | None:
        """`schema-element(name)`: the element and its substitution group."""
        head = self._global_indexes.get(name)
        if head is None:
            return None
        members = self._builder.structure.substitutes(head)
        return union_of(self.declarations[each].element for each in members)

    def schema_attribute(self, name: QName) -> Node | None:
        return self.global_attributes.get(name)

    @cached_property
    def _global_indexes(self) -> dict[QName, int]:
        return _global_names(self._form.elements)

    @cached_property
    def _by_local(self) -> dict[str | None, list[Declaration]]:
        found = defaultdict(list)
        for declaration in self.declarations:
            found[declaration.name.local].append(declaration)
        return found

    def _named_roots(self, root: str) -> list[int]:
        """The rules that `root` names, as `local`, `prefix:local` or `Q{uri}local`."""
        uri, brace, local = root.removeprefix("Q{").rpartition("}")
        test = NameTest(uri if brace else None, local.rpartition(":")[2])
        rules = self._form.elements
        named = [at for at, rule in enumerate(rules) if test.covers(NameTest(rule.uri, rule.local))]
        if not named:
            nearest = get_close_matches(local, {name.local for name in self.element_names}, 1)
            hint = f"; did you mean '{nearest[0]}'?" if nearest else ""
            raise SchemaError(f"{self.origin.title} declares no root element '{root}'{hint}")
        starts = [index for index in named if index in self._form.roots]
        return starts or [index for index in named if rules[index].is_global] or named


def _name(rule: ElementRule | AttributeRule) -> QName | None:
    return NameTest(rule.uri, rule.local).name


def _global_names(rules: Iterable[ElementRule | AttributeRule]) -> dict[QName, int]:
    return {name: at for at, rule in enumerate(rules) if rule.is_global and (name := _name(rule))}

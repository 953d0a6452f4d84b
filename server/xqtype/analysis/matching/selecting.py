"""XPath 3.1 from elementpath, with typed values and type tests that follow the schema."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Any

from elementpath import ElementPathError, XPathContext, XPathNode
from elementpath.xpath3 import XPath31Parser

from xqtype.analysis.matching.documents import Document
from xqtype.analysis.matching.ranking import Case


class SelectionError(Exception):
    pass


class Selector:
    def __init__(
        self, text: str, namespaces: Mapping[str, str], read_case: Callable[[str], Case]
    ) -> None:
        self._text = text
        self._parser = _Parser(dict(namespaces), xsd_version="1.1", allow_external_resources=False)
        self._parser.read_case = cache(read_case)
        try:
            self._expression = self._parser.parse(text)
        except ElementPathError as error:
            raise SelectionError(f"{text}: {error}") from None

    def select(self, document: Document, item: Any) -> list[Any]:
        self._parser.document = document
        try:
            return list(self._expression.select(XPathContext(document.node, item=item)))
        except ElementPathError as error:
            raise SelectionError(f"{self._text}: {error}") from None


def _matches(token: Any, items: list[Any]) -> bool:
    """Whether the items match the sequence type that the token stands for."""
    rows = [token.parser.document.row(item) for item in items]
    return any(test.accepts(rows) for test in token.parser.read_case(_type_text(token)))


def _type_text(token: Any) -> str:
    if token.symbol != "attribute":  # elementpath writes that one back wrongly.
        return str(token.source)
    return f"attribute({', '.join(part.source for part in token)}){token.occurrence or ''}"


def _schema_aware(symbol: str, token_class: Any) -> Any:
    """The same token, but it atomizes and tests types by the annotations of the document."""

    def atomize_item(self: Any, item: Any) -> Iterator[Any]:
        if not isinstance(item, XPathNode):
            yield from token_class.atomize_item(self, item)
        elif (values := self.parser.document.typed_value(item)) is not None:
            yield from values
        else:
            raise self.error("FOTY0012", f"{item.path} holds only elements, so it has no value")

    def select_by_type(self: Any, context: Any = None) -> Iterator[Any]:
        if context is None or not (len(self) == 2 or symbol.startswith("schema-")):
            yield from token_class.select(self, context)
            return
        from_owner = symbol.endswith("attribute") and context.axis is None
        for item in context.iter_attributes() if from_owner else context.iter_children_or_self():
            if _matches(self, [item]):
                yield item

    def instance_of(self: Any, context: Any = None) -> bool:
        if context is None:
            raise self.missing_context()
        return _matches(self[1], list(self[0].select(context)))

    methods: dict[str, Any] = {"atomize_item": atomize_item}
    if symbol.removeprefix("schema-") in ("element", "attribute"):
        methods["select"] = select_by_type
    if symbol == "instance":
        methods["evaluate"] = instance_of
    return type(token_class)(token_class.__name__, (token_class,), methods)


class _Parser(XPath31Parser):
    symbol_table = {  # noqa: RUF012
        symbol: _schema_aware(symbol, token_class)
        for symbol, token_class in XPath31Parser.symbol_table.items()
    }
    document: Document
    read_case: Callable[[str], Case]

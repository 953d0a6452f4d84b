"""A module as inference and the checks see it."""

import logging
from collections.abc import Iterator
from typing import TYPE_CHECKING

from xqtype.core.context import StaticContext
from xqtype.core.declarations import Signature, Symbol
from xqtype.infer.entry import context_item_type, summarise
from xqtype.infer.program import Request, Summary
from xqtype.schema.errors import SchemaError
from xqtype.types.common import ANYTHING
from xqtype.types.model import Type
from xqtype.workspace.cells import Derived, DerivedMap
from xqtype.workspace.data import Data
from xqtype.workspace.schemas import OwnSchema
from xqtype.workspace.symbols import Named

if TYPE_CHECKING:
    from xqtype.schema.grammar import Grammar
    from xqtype.workspace.module import Module

logger = logging.getLogger(__name__)


class ModuleProgram:
    """A trusted program knows no grammar that was guessed from samples."""

    def __init__(self, module: "Module", trusted: bool) -> None:
        graph = module.workspace.graph
        self._module = module
        self._trusted = trusted
        self._summaries = DerivedMap(graph, self._summarise)
        self._context_item = Derived(
            graph, lambda: context_item_type(module.context_item.get(), self)
        )

    @property
    def context(self) -> StaticContext:
        return self._module.context

    @property
    def grammar(self) -> "Grammar | None":
        return self._data().grammar

    def signature(self, symbol: Symbol) -> Signature | None:
        found = self._module.symbols.signatures.get(symbol)
        for library in () if found else self._module.libraries.get().get(symbol[0].uri, ()):
            found = found or library.symbols.signatures.get(symbol)
        return found

    def declares(self, symbol: Symbol) -> bool:
        return self._module.symbols.signatures.get(symbol) is not None

    def symbols(self) -> Iterator[Symbol]:
        yield from self._module.symbols
        for libraries in self._module.libraries.get().values():
            for library in libraries:
                yield from library.symbols

    def is_open(self, uri: str) -> bool:
        return uri in self._module.open_namespaces.get()

    def summary(self, request: Request) -> Summary:
        owner = self._module.owner(request.symbol)
        if owner is None or owner in self._module.partners.get():
            return Summary(self._declared_type(request.symbol))
        program = owner.trusted_program if self._trusted else owner.program
        return program._summaries.get(request)

    def on_cycle(self, origin: Symbol, symbol: Symbol) -> Named | None:
        symbols = self._module.symbols
        component = symbols.components.get(origin)
        if component is not None and component == symbols.components.get(symbol):
            return symbols.declarations.get(symbol)
        return None

    def are_tangled(self, origin: Symbol, symbol: Symbol) -> bool:
        tangles = self._module.symbols.tangles
        tangle = tangles.get(origin) if origin != symbol else None
        return tangle is not None and tangle == tangles.get(symbol)

    def context_item(self) -> Type:
        return self._context_item.get()

    def document(self, uri: str | None) -> Type | None:
        data = self._data()
        if (described := data.document(uri)) or uri is None or data.loading:
            return described
        path = self._module.resolver.get().document(uri)
        grammar = self._module.workspace.schemas.get(OwnSchema(path)) if path else None
        if grammar is None or isinstance(grammar, SchemaError):
            return None
        return None if self._trusted and grammar.origin.guessed else grammar.document

    def checkpoint(self) -> None:
        self._module.workspace.graph.checkpoint()

    def _data(self) -> Data:
        data = self._module.data.get()
        return data.trusted() if self._trusted else data

    def _declared_type(self, symbol: Symbol) -> Type:
        signature = self.signature(symbol)
        return (signature and signature.returns) or ANYTHING

    def _summarise(self, request: Request) -> Summary:
        try:
            if declaration := self._module.symbols.declarations.get(request.symbol):
                return summarise(declaration, self, request)
        except Exception:
            logger.exception("Typing %s in %s failed", request.symbol[0], self._module.path)
        return Summary(self._declared_type(request.symbol), widened=True)

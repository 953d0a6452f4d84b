"""The functions and global variables that a module can name, kept between requests."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial

from xqtype.core.catalog.functions import builtin_names, builtin_signatures
from xqtype.core.context import StaticContext
from xqtype.core.declarations import Signature, Symbol
from xqtype.ide.descriptions import show_parameters
from xqtype.ide.functions import visible_symbols
from xqtype.types.names import QName
from xqtype.types.printing import show_name
from xqtype.workspace.cells import Derived
from xqtype.workspace.module import Module


@dataclass(slots=True)
class Vocabulary:
    """The labels are in order: what the author declared, and then what is built in."""

    context: StaticContext
    variables: dict[str, Symbol]
    functions: dict[str, QName]
    declared: dict[QName, list[Signature]]
    _details: dict[QName, str] = field(default_factory=dict)

    def signatures(self, name: QName) -> list[Signature]:
        return self.declared.get(name) or builtin_signatures(name, self.context)

    def detail(self, name: QName) -> str:
        """The shortest signature, and how many more there are."""
        if name not in self._details:
            first, *others = self.signatures(name)
            more = f" (+{len(others)})" if others else ""
            self._details[name] = show_parameters(first, self.context) + more
        return self._details[name]

    def under(self, prefix: str) -> dict[str, QName]:
        """The functions, for an author who has typed a prefix that they can do without."""
        uri = self.context.namespaces.get(prefix)
        if uri is None or prefix == _leads(self.context)[uri][:-1]:
            return self.functions
        return {
            f"{prefix}:{name.local}": name for name in self.functions.values() if name.uri == uri
        }


class Vocabularies:
    """Keeps that of the module last asked about, until a signature or an import changes."""

    def __init__(self) -> None:
        self._latest: tuple[Module, Derived[Vocabulary]] | None = None

    def of(self, module: Module) -> Vocabulary:
        if self._latest is None or self._latest[0] is not module:
            self._latest = module, Derived(module.workspace.graph, partial(_gather, module))
        return self._latest[1].get()


def _gather(module: Module) -> Vocabulary:
    context, variables = module.context, {}
    declared: defaultdict[QName, list[Signature]] = defaultdict(list)
    for symbol in sorted(set(visible_symbols(module)), key=lambda each: (each[0], each[1] or 0)):
        if symbol[1] is None:
            variables[f"${show_name(symbol[0], context.prefixes)}"] = symbol
        elif (signature := module.program.signature(symbol)) and signature.symbol == symbol:
            declared[symbol[0]].append(signature)
    functions = _labelled(declared, context) | _labelled(builtin_names(context), context)
    return Vocabulary(context, variables, functions, dict(declared))


def _labelled(names: Iterable[QName], context: StaticContext) -> dict[str, QName]:
    """Without those that no prefix reaches. Names that need none come first."""
    leads = _leads(context)
    reached = sorted((leads[name.uri], name.local, name) for name in names if name.uri in leads)
    return {lead + local: name for lead, local, name in reached}


def _leads(context: StaticContext) -> dict[str, str]:
    leads = {uri: f"{prefix}:" for prefix, uri in context.namespaces.items()}
    return leads | {context.default_function_namespace: ""}

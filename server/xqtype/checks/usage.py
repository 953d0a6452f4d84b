"""What the code of a module uses, for the rules that find what it does not."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from xqtype.core.declarations import FunctionDeclaration, LoweredUnit, Symbol
from xqtype.core.dialects import BASEX, EXIST, MARKLOGIC
from xqtype.syntax.unit import Unit
from xqtype.types.names import FN, QName

_REFLECTIVE = frozenset(
    QName(uri, local)
    for uri, locals_ in {
        FN: "function-lookup",
        BASEX.namespaces["inspect"]: "functions context",
        EXIST.namespaces["util"]: "eval eval-inline eval-with-context function list-functions",
        EXIST.namespaces["inspect"]: "module-functions module-functions-by-uri",
        MARKLOGIC.namespaces["xdmp"]: "value unpath function functions with-namespaces",
    }.items()
    for local in locals_.split()
)


@dataclass(frozen=True, slots=True)
class Usage:
    symbols: set[Symbol]
    """A declaration's use of itself does not count."""
    prefixes: set[str]

    @classmethod
    def of(cls, lowered: Mapping[Unit, LoweredUnit]) -> "Usage":
        usage = cls(set(), set())
        for each in lowered.values():
            own = each.symbol
            usage.symbols.update([use.symbol for use in each.references if use.symbol != own])
            usage.prefixes.update(each.used_prefixes)
        for each in lowered.values():
            if isinstance(each.declaration, FunctionDeclaration):
                signature = each.declaration.signature
                if signature.optional and not usage.symbols.isdisjoint(signature.shorter_symbols):
                    usage.symbols.add(signature.symbol)
        return usage


def reflects(symbols: Iterable[Symbol]) -> bool:
    """Whether one of these functions finds names at run time, so that any may be in use."""
    return any(name in _REFLECTIVE for name, _ in symbols)


def is_marked_unused(local_name: str) -> bool:
    """A leading underscore says that the author knows."""
    return local_name.startswith("_")

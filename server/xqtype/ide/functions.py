"""The functions and global variables that a module can see."""

from collections.abc import Iterator

from xqtype.core.catalog.functions import builtin_signature, builtin_signatures
from xqtype.core.declarations import Signature, Symbol
from xqtype.types.names import QName
from xqtype.workspace.module import Module


def visible_symbols(module: Module) -> Iterator[Symbol]:
    """Its own, and the public ones of what it imports, in no order."""
    yield from module.symbols.declared.get()
    for libraries in module.libraries.get().values():
        for library in libraries:
            for symbol in library.symbols.declared.get() if library is not module else ():
                signature = library.symbols.signatures.get(symbol)
                if signature and not signature.private:
                    yield symbol


def signature_of(module: Module, symbol: Symbol) -> Signature | None:
    """That of a function, whether it is declared, imported or built in."""
    name, arity = symbol
    if arity is None:
        return None
    return module.program.signature(symbol) or builtin_signature(name, arity, module.context)


def overloads(module: Module, name: QName) -> list[Signature]:
    """Every signature of a name, the shortest first."""
    holders = (module, *module.libraries.get().get(name.uri, ()))
    arities = [
        n for m in holders for each, n in m.symbols.declared.get() if each == name and n is not None
    ]
    declared = [module.program.signature((name, arity)) for arity in arities]
    found = list(dict.fromkeys(filter(None, declared))) or builtin_signatures(name, module.context)
    return sorted(found, key=lambda each: len(each.parameters))

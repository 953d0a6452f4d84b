"""Variables in scope, and the keys of maps."""

import re
from collections.abc import Mapping
from functools import partial

from xqtype.core import nodes
from xqtype.core.declarations import Symbol
from xqtype.ide.completion.items import LONGEST_DETAIL, Completion, CompletionKind, Group
from xqtype.ide.completion.vocabulary import Vocabulary
from xqtype.ide.descriptions import LONGEST_TYPE, describe_symbol
from xqtype.ide.markup import Block, Code
from xqtype.ide.prolog import literal
from xqtype.ide.unfinished import Unfinished
from xqtype.infer.program import Request, System
from xqtype.syntax.characters import NCNAME
from xqtype.types.model import Array, Map, Type
from xqtype.types.printing import Prefixes, show
from xqtype.types.regex import choice, items
from xqtype.workspace.module import Module

_IS_NAME = re.compile(NCNAME).fullmatch


def local_variables(module: Module, variables: Mapping[str, Type]) -> Group:
    prefixes = module.context.prefixes
    return Group(
        variables, lambda label: _typed(label, CompletionKind.VARIABLE, variables[label], prefixes)
    )


def global_variables(code: Unfinished, vocabulary: Vocabulary, hidden: Mapping[str, Type]) -> Group:
    """All but those that a local one hides, and the one that is being declared."""
    module = code.module
    prefixes, own = module.context.prefixes, module.lowered(code.cursor.unit).symbol
    symbols = vocabulary.variables

    def build(label: str) -> Completion:
        signature = module.program.signature(symbols[label])
        declared = signature and signature.returns
        detail = show(declared, prefixes, LONGEST_DETAIL) if declared else ""
        describe = partial(_describe_global, module, label, symbols[label])
        return Completion(label, CompletionKind.VARIABLE, detail, describe)

    return Group([each for each in symbols if each not in hidden and symbols[each] != own], build)


def keys(code: Unfinished) -> Group:
    """The keys that the maps before a `?` are known to have, or the positions of arrays."""
    inference = code.infer(0, "*")
    types = inference.types if inference else {}
    lookups = [each for each in types if type(each) is nodes.Lookup]
    bases = [types[each.base] for each in lookups if each.span.end == code.word.start + 1]
    values: dict[str, Type] = {}
    for container in items(choice(*bases)):
        for key, value in _entries(container):
            values[_spelt(key)] = choice(values.get(_spelt(key), value), value)
    prefixes = code.module.context.prefixes
    return Group(values, lambda label: _typed(label, CompletionKind.KEY, values[label], prefixes))


def _entries(container: Type) -> tuple[tuple[str | int, Type], ...]:
    match container:
        case Map(entries=tuple(entries)):
            return entries
        case Array(members=tuple(members)):
            return tuple(enumerate(members, 1))
    return ()


def _spelt(key: str | int) -> str:
    if isinstance(key, int):
        return str(key) if key >= 0 else f"({key})"
    return key if _IS_NAME(key) else f"({literal(key)})"


def _typed(label: str, kind: CompletionKind, type_: Type, prefixes: Prefixes) -> Completion:
    detail = show(type_, prefixes, LONGEST_DETAIL)
    in_full = (lambda: [Code(show(type_, prefixes, LONGEST_TYPE))]) if "…" in detail else None
    return Completion(label, kind, detail, in_full)


def _describe_global(module: Module, label: str, symbol: Symbol) -> list[Block]:
    type_ = module.program.summary(Request(symbol, System.MUXQ)).type
    shown = show(type_, module.context.prefixes, LONGEST_TYPE)
    return [Code(f"{label} as {shown}"), *describe_symbol(module, symbol)]

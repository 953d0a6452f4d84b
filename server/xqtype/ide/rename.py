"""Renames a variable, function or prefix wherever it is used, or says why it cannot.

Only the local part of a name changes, so each module keeps its own prefix.
"""

import re
from collections import defaultdict

from xqtype.ide.cursor import Cursor, units_in
from xqtype.ide.functions import signature_of
from xqtype.ide.index import Index
from xqtype.ide.outline import local_part
from xqtype.ide.references import occurrences, readers
from xqtype.ide.rename_checks import (
    check_collisions,
    check_meanings,
    check_not_unresolved,
    check_prefix,
)
from xqtype.ide.targets import (
    LocalTarget,
    Named,
    PrefixTarget,
    SymbolTarget,
    Target,
    named_at,
    resolve,
)
from xqtype.refactor.action import RefusalError
from xqtype.refactor.edits import Edit
from xqtype.syntax.characters import NCNAME
from xqtype.syntax.tree import Span
from xqtype.types.names import QName
from xqtype.workspace.module import Module

_NEW_NAME = re.compile(rf"\s*\$?(?:(?P<prefix>{NCNAME}):)?(?P<local>{NCNAME})\s*")


def renamable(module: Module, offset: int) -> Span:
    """The part of the name at an offset that a rename would replace. Raises `RefusalError`."""
    cursor = Cursor.at(module, offset)
    return _local_span(module, cursor.placed(_named(cursor).span))


def rename(
    module: Module, offset: int, new_name: str, index: Index | None = None
) -> dict[Module, list[Edit]]:
    """Raises `RefusalError`."""
    cursor = Cursor.at(module, offset)
    target = _named(cursor).target
    old, new = _old_name(target).local, _new_local(cursor, target, new_name)
    if old == new:
        return {}
    edits: defaultdict[Module, list[Edit]] = defaultdict(list)
    for each in occurrences(cursor, target, index):
        edits[each.module].append(Edit(_local_span(each.module, each.span), new))
    match target:
        case PrefixTarget():
            check_prefix(module, old, new)
        case SymbolTarget():
            check_collisions(cursor, target, new, index)
            for reader in readers(cursor, target, index):
                if resolve(reader, target.symbol) == target:
                    check_meanings(reader, units_in(reader), edits.get(reader, []), old, new)
                else:
                    check_not_unresolved(reader, target)
        case LocalTarget():
            check_meanings(module, [(cursor.unit, cursor.unit_start)], edits[module], old, new)
    return dict(edits)


def _named(cursor: Cursor) -> Named:
    named = named_at(cursor)
    if named is None:
        raise RefusalError("Only a variable, a function or a prefix can be renamed.")
    module, written = cursor.module, cursor.unit.text[slice(*named.span)]
    match named.target:
        case SymbolTarget(symbol, None) if not signature_of(module, symbol):
            raise RefusalError(f"The declaration of `{written}` cannot be found.")
        case SymbolTarget(_, None):
            raise RefusalError(f"`{written}` is built in.")
        case LocalTarget(variable) if variable not in module.lowered(cursor.unit).variables:
            raise RefusalError(f"`{written}` is built in.")
        case PrefixTarget(prefix, None) if all(b.prefix != prefix for b in module.header.bindings):
            raise RefusalError(f"This module does not declare the prefix `{prefix}`.")
        case PrefixTarget(prefix, element) if element:
            raise RefusalError(f"The prefix `{prefix}` is part of the element that is built.")
    return named


def _old_name(target: Target) -> QName:
    match target:
        case LocalTarget(variable):
            return variable.name
        case SymbolTarget(symbol):
            return symbol[0]
        case PrefixTarget(prefix):
            return QName("", prefix)


def _new_local(cursor: Cursor, target: Target, new_name: str) -> str:
    """The `$` and the prefix may be typed along with the new name."""
    found = _NEW_NAME.fullmatch(new_name)
    if found is None or (found["prefix"] and isinstance(target, PrefixTarget)):
        raise RefusalError(f"`{new_name}` is not a valid name.")
    prefix = found["prefix"]
    if prefix and cursor.module.context.namespaces.get(prefix) != _old_name(target).uri:
        raise RefusalError(f"A rename keeps the namespace, and `{prefix}` does not stand for it.")
    return found["local"]


def _local_span(module: Module, span: Span) -> Span:
    written = re.search(rf"{NCNAME}\Z", local_part(module.text[span.start : span.end]))
    return Span(span.end - len(written[0] if written else ""), span.end)

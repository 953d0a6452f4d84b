"""Whether the code of a family can stand in the caller's module, and what it needs there."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress

from xqtype.core import nodes as core
from xqtype.core.declarations import Symbol
from xqtype.infer.name_tests import name_query
from xqtype.refactor.action import RefusalError
from xqtype.refactor.code import Code
from xqtype.refactor.edits import Edit
from xqtype.refactor.effects import focus_readers, is_updating
from xqtype.refactor.inlining.family import Family, Member
from xqtype.refactor.lexical import Setting
from xqtype.refactor.relocation import relocation
from xqtype.refactor.source import Source
from xqtype.types import xs
from xqtype.types.names import FN, XQUERY, XS

_MODES = ("ordered_expr", "extension_expr")


class Move:
    """Making one refuses, if the code could mean something else in the caller's module."""

    def __init__(self, family: Family, caller: Source) -> None:
        self._caller = caller
        self.homes = [member.code for member in family.values()]
        self.borrowed: dict[str, str] = {}
        """The prefixes of the family's modules that the caller's does not bind."""
        self._essential: set[str] = set()
        for member in family.values():
            _require_movable(member)
        self.respellings: Mapping[Symbol, list[Edit]] = {
            symbol: self._respellings(member.code) for symbol, member in family.items()
        }

    def prefixes_for(self, texts: Iterable[str]) -> dict[str, str]:
        """Those that the caller's module has to declare for the new code."""
        written = {prefix for text in texts for prefix in re.findall(r"[^\W\d][\w.-]*(?=:)", text)}
        needed = written | self._essential
        return {prefix: uri for prefix, uri in self.borrowed.items() if prefix in needed}

    def _respellings(self, code: Code) -> list[Edit]:
        own, home = Setting.of_module(self._caller.context), Setting.of_module(code.source.context)
        lacking = {p: uri for p, uri in home.namespaces.items() if p not in own.namespaces}
        if any(self.borrowed.get(prefix, uri) != uri for prefix, uri in lacking.items()):
            raise RefusalError("The modules of the functions bind one prefix to two namespaces.")
        with suppress(RefusalError):
            unnamed = {p: uri for p, uri in lacking.items() if uri not in own.namespaces.values()}
            edits = relocation(code, self._caller, Setting({**unnamed, **own.namespaces}, {}))
            self.borrowed.update(unnamed)
            return edits
        # With every prefix of its own module, code needs no other to mean what it did.
        shared = {p: own.namespaces.get(p, uri) for p, uri in home.namespaces.items()}
        edits = relocation(code, self._caller, Setting(shared, {}))
        self.borrowed.update(lacking)
        if any(map(_may_resolve_prefix, code.expressions)):
            self._essential.update(lacking)
        return edits


def _may_resolve_prefix(expr: core.Expr) -> bool:
    """Whether it may look up a prefix that is only known at run time."""
    match expr:
        case core.Constructor(name=core.Expr() as name):
            query = name_query(name)
            return query is None or query.function == "name"
        case core.Cast(target=target):
            return target in (xs.QNAME, xs.NOTATION)
        case core.Call(name=name, literal_name=None) | core.FunctionReference(name=name):
            return name == (XS, "QName") or (name.uri == FN and name.local.startswith("format-"))
    return isinstance(expr, core.Rename)


def _require_movable(member: Member) -> None:
    code, subject = member.code, f"`{member.name}`"
    code.require_understood(subject)
    if member.declaration.signature.updating or is_updating(member.body, code.source):
        raise RefusalError(f"{subject} is updating.")
    if any(each.uri != XQUERY for each in member.declaration.annotations):
        raise RefusalError(f"{subject} has an annotation that may change what a call does.")
    if any(isinstance(each, core.Opaque) for each in code.expressions):
        raise RefusalError(f"{subject} has code whose meaning is not known for sure.")
    if any(focus_readers(member.body, code.source.context)):
        raise RefusalError(f"{subject} reads a context item, which it does not have.")
    if any(isinstance(each, core.Try) for each in code.expressions):
        raise RefusalError(f"{subject} has a `try`, and what that catches may depend on its place.")
    if any(each.kind in _MODES for each in code.unit.tree.walk()):
        raise RefusalError(f"{subject} has a pragma or an ordering mode.")
    if code.source.context.maps_functions:
        raise RefusalError("Under function mapping, one call may stand for any number of them.")
    if any(each.tree.kind == "default_collation_decl" for each in code.source.header.units):
        raise RefusalError("Under a default collation, two different names may compare equal.")

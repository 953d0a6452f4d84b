"""Reads a catalog file.

A line holds one signature, in columns that tabs separate: name, parameters, return type, traits
and, for the first signature of a name, what the function does. A line that starts with `#` is a
comment, and `namespace PREFIX URI` binds a prefix for the names below it. A parameter that is
written `$name?` may be left out, with all that follow it.

The traits are `focus` (it reads the context item, position or size), `updating`, `variadic` (its
last parameter repeats), `nondeterministic` (which takes in side effects) and `differs` (an engine's
form of a standard function has another result).
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from xqtype.core.context import StaticContext
from xqtype.core.declarations import Parameter, Signature
from xqtype.core.header import Header
from xqtype.core.lowering.names import Resolver
from xqtype.core.lowering.sequence_types import lower_type
from xqtype.syntax.module import parse_sequence_type
from xqtype.types.model import NONE, Type
from xqtype.types.names import QName

_PARAMETER = re.compile(r"\$([^\s?]+)\?? as (.+?)(?=, \$|$)")
_OPTIONAL = re.compile(r"\$\S+\? ")


@dataclass(frozen=True, slots=True)
class Overload:
    """One line of a catalog. Its types are read only when `signature` is asked for."""

    name: QName
    parameters: str
    returns: str
    traits: frozenset[str]
    vendor: bool

    @property
    def arities(self) -> range:
        most = self.parameters.count("$")
        return range(most - len(_OPTIONAL.findall(self.parameters)), most + 1)

    def accepts(self, arity: int) -> bool:
        arities = self.arities
        return arity in arities or (arity >= arities.stop and "variadic" in self.traits)


@dataclass(frozen=True, slots=True)
class Entry:
    description: str
    overloads: list[Overload] = field(default_factory=list)


@cache
def read_catalog(name: str) -> Mapping[QName, Entry]:
    namespaces: dict[str, str] = {}
    entries: dict[QName, Entry] = {}
    for line in Path(__file__).with_name(f"{name}.tsv").read_text("utf-8").splitlines():
        match line.split("\t"):
            case ["namespace", prefix, uri]:
                namespaces[prefix] = uri
            case [written, parameters, returns, *rest] if not line.startswith("#"):
                traits, description, *_ = (*rest, "", "")
                prefix, local = written.split(":")
                function = QName(namespaces[prefix], local)
                marks = frozenset(traits.split())
                overload = Overload(function, parameters, returns, marks, vendor=name != "w3c")
                entries.setdefault(function, Entry(description)).overloads.append(overload)
    return entries


@cache
def signature(overload: Overload, arity: int) -> Signature:
    """With at most so many parameters."""
    parameters = _PARAMETER.findall(overload.parameters)[:arity]
    return Signature(
        overload.name,
        tuple([Parameter(name, _read_type(text)) for name, text in parameters]),
        _read_type(overload.returns),
        builtin=True,
        updating="updating" in overload.traits,
        uses_focus="focus" in overload.traits,
        vendor=overload.vendor,
    )


@cache
def _read_type(text: str) -> Type:
    if text == "none":
        return NONE
    return lower_type(Resolver(StaticContext(Header())), parse_sequence_type(text))

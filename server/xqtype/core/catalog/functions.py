"""The functions that a module may call without declaring or importing them."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache, lru_cache

from xqtype.core.catalog.entries import Entry, Overload, read_catalog, signature
from xqtype.core.context import StaticContext
from xqtype.core.declarations import Parameter, Signature
from xqtype.core.dialects import DIALECTS, STANDARD_NAMESPACES
from xqtype.types import xs
from xqtype.types.common import ANY_ATOMIC, atomic
from xqtype.types.hierarchy import SchemaType, Variety
from xqtype.types.names import QName
from xqtype.types.regex import opt, star


def builtin_signature(name: QName, arity: int, context: StaticContext) -> Signature | None:
    listed = _listed(name, arity, context.dialect) if name in _entries(context.dialect) else None
    return listed or (_constructor(name, context) if arity == 1 else None)


@lru_cache(maxsize=4096)
def _listed(name: QName, arity: int, dialect: str) -> Signature | None:
    fitting = (each for each in _entries(dialect)[name].overloads if each.accepts(arity))
    return next((_stretched(signature(each, arity), arity) for each in fitting), None)


def standard_signature(name: QName, arity: int) -> Signature | None:
    """What the W3C says of a function, whatever an engine makes of it."""
    entry = read_catalog("w3c").get(name)
    fitting = (each for each in (entry.overloads if entry else ()) if each.accepts(arity))
    return next((_stretched(signature(each, arity), arity) for each in fitting), None)


def builtin_signatures(name: QName, context: StaticContext) -> list[Signature]:
    """Every signature of this name. A variadic one has its fewest parameters."""
    if constructor := _constructor(name, context):
        return [constructor]
    overloads = reversed(_overloads(name, context))
    by_arity = {arity: signature(each, arity) for each in overloads for arity in each.arities}
    return [by_arity[arity] for arity in sorted(by_arity)]


def builtin_names(context: StaticContext) -> list[QName]:
    constructors = [name for name, type_ in context.schema_types.items() if _constructs(type_)]
    return [*_entries(context.dialect), *constructors]


def has_trait(name: QName, trait: str, context: StaticContext) -> bool:
    """Whether some signature of this name has one of the traits that a catalog can give."""
    return any(trait in overload.traits for overload in _overloads(name, context))


def describe(name: QName, context: StaticContext) -> str | None:
    """What a built-in function does, in one line."""
    if entry := _entries(context.dialect).get(name):
        return entry.description or f"A function of {DIALECTS[context.dialect].title}."
    return f"Casts a value to the type `{name.local}`." if _constructor(name, context) else None


@cache
def vendor_namespaces(dialect: str) -> frozenset[str]:
    """Those in which the engine has functions, and may have more than its catalog lists."""
    return frozenset(name.uri for name in _entries(dialect)) - STANDARD_NAMESPACES


@cache
def _entries(dialect: str) -> Mapping[QName, Entry]:
    """An engine's signatures for a standard function come before the W3C's."""
    entries: dict[QName, Entry] = {}
    for catalog in DIALECTS[dialect].catalogs:
        for name, entry in read_catalog(catalog).items():
            known = entries.get(name)
            entries[name] = (
                Entry(known.description, entry.overloads + known.overloads) if known else entry
            )
    return entries


def _overloads(name: QName, context: StaticContext) -> list[Overload]:
    entry = _entries(context.dialect).get(name)
    return entry.overloads if entry else []


def _stretched(shortest: Signature, arity: int) -> Signature:
    """The signature with its last parameter repeated, up to an arity."""
    given = shortest.parameters
    if len(given) == arity:
        return shortest
    stem = given[-1].name.rstrip("0123456789")
    more = [Parameter(f"{stem}{n + 1}", given[-1].type) for n in range(len(given), arity)]
    return replace(shortest, parameters=(*given, *more))


def _constructor(name: QName, context: StaticContext) -> Signature | None:
    type_ = context.schema_types.get(name)
    if type_ is None or not _constructs(type_):
        return None
    values = atomic(type_)
    returns = opt(values) if values.high <= 1 else star(values)
    return Signature(name, (Parameter("arg", opt(ANY_ATOMIC)),), returns, builtin=True)


def _constructs(type_: SchemaType) -> bool:
    is_abstract = type_ in (xs.NOTATION, xs.ANY_SIMPLE, xs.ANY_ATOMIC)
    return type_.variety is not Variety.COMPLEX and not is_abstract

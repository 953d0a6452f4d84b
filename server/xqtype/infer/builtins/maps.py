"""The `map:` functions."""

from collections.abc import Callable

from xqtype.infer.builtins.callbacks import Callback
from xqtype.infer.call_site import CallSite, Rule
from xqtype.infer.rules.maps import literal_key
from xqtype.infer.semantics.containers import Key, get, map_of
from xqtype.types.model import EMPTY, NONE, UNBOUNDED, Map, Seq, Type
from xqtype.types.regex import choice, items, plus, repeat


def _per_map(rule: Callable[[CallSite, Map], Type]) -> Rule:
    """Lift a rule on one map type to a first argument that may have several."""
    return lambda site: choice(*[rule(site, each) for each in _maps(site[0])])


def _maps(type_: Type) -> list[Map]:
    return [each for each in items(type_) if isinstance(each, Map)]


def _per_entry(map_: Map, type_: Type) -> Type:
    if map_.entries is None:
        return repeat(type_, 0, UNBOUNDED)
    return repeat(type_, len(map_.entries), len(map_.entries))


def put(site: CallSite, map_: Map) -> Type:
    key, entries = literal_key(site.written(1)), None
    if key is not None and map_.entries is not None:
        entries = tuple({**dict(map_.entries), key: site[2]}.items())
    return Map(choice(map_.key, site[1]), choice(map_.value, site[2]), entries)


def remove(site: CallSite, map_: Map) -> Type:
    key = literal_key(site.written(1))
    if key is None or map_.entries is None:
        return Map(map_.key, map_.value, None)
    kept = tuple(entry for entry in map_.entries if entry[0] != key)
    return Map(map_.key if kept else NONE, choice(*[value for _, value in kept]), kept)


def for_each(site: CallSite, map_: Map) -> Type:
    return (
        _per_entry(map_, Callback(site, 1)(map_.key, map_.value)) if map_.key is not NONE else EMPTY
    )


def merge(site: CallSite) -> Type:
    maps = _maps(site[0])
    key, value = choice(*[each.key for each in maps]), choice(*[each.value for each in maps])
    if site.arity == 2:
        return Map(key, plus(value), None)  # An option may have duplicates combined.
    return Map(key, value, _merged_entries(site[0]))


def _merged_entries(maps: Type) -> tuple[tuple[Key, Type], ...] | None:
    """Known only for a fixed list of maps with known keys."""
    merged: dict[Key, Type] = {}
    for part in maps.parts if isinstance(maps, Seq) else (maps,):
        if not isinstance(part, Map) or part.entries is None:
            return None
        for key, value in part.entries:
            # Engines differ on which duplicate wins.
            merged[key] = choice(merged.get(key, NONE), value)
    return tuple(merged.items())


RULES: dict[str, Rule] = {
    "get": _per_map(lambda site, map_: get(map_, literal_key(site.written(1)))),
    "keys": _per_map(lambda _, map_: _per_entry(map_, map_.key)),
    "put": _per_map(put),
    "remove": _per_map(remove),
    "for-each": _per_map(for_each),
    "entry": lambda site: map_of([(literal_key(site.written(0)), site[0], site[1])]),
    "merge": merge,
}

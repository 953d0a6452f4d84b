"""Functions that find nodes."""

from xqtype.infer.builtins.scalars import as_many
from xqtype.infer.call_site import CallSite, Rule
from xqtype.infer.rules.maps import literal_key
from xqtype.types.algebra import map_items, prime
from xqtype.types.axes import chains
from xqtype.types.axes.reach import nodes_in
from xqtype.types.axis import Axis
from xqtype.types.common import DOCUMENT, ELEMENT, QNAME
from xqtype.types.model import Kind, Node, Type
from xqtype.types.regex import choice, star


def _described(site: CallSite) -> Type | None:
    key = literal_key(site.written(0)) if site.arity else None
    return site.walk.task.program.document(key if isinstance(key, str) else None)


def doc(site: CallSite) -> Type:
    return as_many(site, _described(site) or DOCUMENT)


def collection(site: CallSite) -> Type:
    described = _described(site)
    return star(described) if described else site.declared


def root(site: CallSite) -> Type:
    return map_items(site[0], lambda item: chains.root(item) if isinstance(item, Node) else item)


def node_name(site: CallSite) -> Type:
    always_named = (Kind.ELEMENT, Kind.ATTRIBUTE, Kind.INSTRUCTION)
    is_named = all(node.kind in always_named for node in nodes_in(site[0]))
    return as_many(site, QNAME) if is_named else site.declared


def id_(site: CallSite) -> Type:
    """Some elements of the same document."""
    tops = nodes_in(choice(*map(chains.root, nodes_in(site[1]))))
    task = site.walk.task
    return star(prime(task.strategy.step(task, tops, Axis.DESCENDANT_OR_SELF, ELEMENT)))


RULES: dict[str, Rule] = {
    "doc": doc,
    "collection": collection,
    "root": root,
    "node-name": node_name,
    "id": id_,
    "element-with-id": id_,
}

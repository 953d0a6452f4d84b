"""The built-in functions that look at nodes, or open documents."""

from xqtype.analysis.footprint.builtin_call import BuiltinCall, Rule
from xqtype.analysis.footprint.documents import Document, document_at
from xqtype.analysis.footprint.model import Aspect
from xqtype.analysis.footprint.paths import roots, search_deep
from xqtype.analysis.footprint.places import Place
from xqtype.analysis.footprint.shapes import ANY_CHILD, ANY_NODE, ATTRIBUTE, ELEMENT, Label
from xqtype.analysis.footprint.values import (
    ATOMIC,
    Built,
    Value,
    places_in,
    union,
)
from xqtype.types.axis import Axis
from xqtype.types.model import Kind
from xqtype.types.names import XML, XSI, NameTest

_NEVER_XML = (".txt", ".csv", ".tsv", ".json", ".md")


def _reads(aspect: Aspect) -> Rule:
    return lambda call: call.read(union(call.arguments), aspect)


def _root(call: BuiltinCall) -> Value:
    return roots(call.scope, call.expr, call.arguments[-1])


def _by_nesting(call: BuiltinCall) -> Value:
    call.scope.read_position(call.expr, call.arguments[0])
    return call.arguments[0]


def _attribute(axis: Axis, uri: str, local: str) -> Rule:
    """A function that depends on one attribute of the elements on an axis."""

    def rule(call: BuiltinCall) -> Value:
        owners = call.navigate(call.arguments[-1], axis, ELEMENT)
        found = call.navigate(owners, Axis.ATTRIBUTE, Label(Kind.ATTRIBUTE, NameTest(uri, local)))
        return call.read(found, Aspect.VALUE)

    return rule


def _has_children(call: BuiltinCall) -> Value:
    return call.read(call.navigate(call.arguments[0], Axis.CHILD, *ANY_CHILD), Aspect.NODE)


def _path(call: BuiltinCall) -> Value:
    line = call.navigate(call.arguments[0], Axis.ANCESTOR_OR_SELF, *ANY_NODE)
    kinds = {Label(place.kind) for place in places_in(line)}
    return call.read(line | call.navigate(line, Axis.PRECEDING_SIBLING, *kinds), Aspect.NAME)


def _generate_id(call: BuiltinCall) -> Value:
    """Engines number the nodes of a document, so each of them has a bearing on the result."""
    return call.read(_root(call), Aspect.WHOLE)


def _keys(call: BuiltinCall, type_: str) -> Value:
    """The attributes that may be of type ID or IDREF, and under a schema the elements too."""
    scope, tops, test = call.scope, _root(call), frozenset({ATTRIBUTE})
    scope.search(call.expr, places_in(tops), test, deep=True, by_name=True)
    found = search_deep(scope, call.expr, tops, Axis.ATTRIBUTE, test)
    found -= {place for place in places_in(found) if not _may_be_key(place, type_)}
    if scope.is_typed:
        found |= call.navigate(tops, Axis.DESCENDANT, ELEMENT)
    call.read(found, Aspect.VALUE)
    return found


def _may_be_key(attribute: Place, type_: str) -> bool:
    """Only a DTD settles it. Some engines also go by the name, and `xml:id` always counts."""
    declared, _, use = attribute.rule.values.partition(" ")
    is_from_dtd = any(mark in use for mark in ("#REQUIRED", "#IMPLIED", '"'))
    name = attribute.label.name.local or type_
    return not is_from_dtd or declared.removesuffix("S") == type_ or type_ in name.upper()


def _id(call: BuiltinCall) -> Value:
    keys = _keys(call, "ID")
    return call.navigate(keys, Axis.PARENT, ELEMENT) | call.navigate(keys, Axis.SELF, ELEMENT)


def _doc(call: BuiltinCall) -> Value:
    scope, uri = call.scope, call.literal
    document = Document("doc(…)") if uri is None else document_at(uri, scope.source.path.parent)
    return _opened(call, document)


def _collection(call: BuiltinCall) -> Value:
    argument = f'"{call.literal}"' if call.literal else "…" * len(call.arguments)
    return _opened(call, Document(f"collection({argument})"))


def _opened(call: BuiltinCall, document: Document) -> Value:
    # An update may copy from a document that the schema was never meant to describe.
    return frozenset({call.scope.open(document, call.literal), Built(Label(Kind.DOCUMENT))})


def _unparsed_text(call: BuiltinCall) -> Value:
    may_be_xml = not (call.literal or "").lower().endswith(_NEVER_XML)
    return call.read(_doc(call), Aspect.WHOLE) if may_be_xml else ATOMIC


NODE_RULES: dict[str, Rule] = {
    "name local-name namespace-uri node-name": _reads(Aspect.NAME),
    "in-scope-prefixes namespace-uri-for-prefix": _reads(Aspect.NAMESPACES),
    "resolve-QName": _reads(Aspect.NAMESPACES),
    "data string number string-length normalize-space": _reads(Aspect.VALUE),
    "deep-equal serialize xml-to-json": _reads(Aspect.WHOLE),
    "root": _root,
    "innermost outermost": _by_nesting,
    "lang": _attribute(Axis.ANCESTOR_OR_SELF, XML, "lang"),
    "base-uri": _attribute(Axis.ANCESTOR_OR_SELF, XML, "base"),
    "nilled": _attribute(Axis.SELF, XSI, "nil"),
    "has-children": _has_children,
    "path": _path,
    "generate-id": _generate_id,
    "id element-with-id": _id,
    "idref": lambda call: _keys(call, "IDREF"),
    "doc": _doc,
    "collection": _collection,
    "unparsed-text unparsed-text-lines": _unparsed_text,
}
"""By the local names of the functions."""

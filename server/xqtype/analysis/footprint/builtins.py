"""The built-in functions.

By default a function atomizes the arguments that it declares atomic, and may return any part of
the others. Those that do more with nodes or functions have a rule here.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

from xqtype.analysis.footprint.documents import Document, document_at
from xqtype.analysis.footprint.model import Aspect
from xqtype.analysis.footprint.paths import navigate, roots, search_deep
from xqtype.analysis.footprint.places import Place
from xqtype.analysis.footprint.scope import Arguments, Scope
from xqtype.analysis.footprint.shapes import ANY_CHILD, ANY_NODE, ATTRIBUTE, ELEMENT, Label
from xqtype.analysis.footprint.values import (
    ANY_BUILT,
    ATOMIC,
    CONTAINER,
    NOTHING,
    Built,
    Marker,
    Value,
    places_in,
    union,
)
from xqtype.core.catalog.functions import builtin_signature
from xqtype.core.context import StaticContext
from xqtype.core.declarations import Signature
from xqtype.core.header import Header
from xqtype.core.nodes import Call, Expr, FunctionReference, Literal
from xqtype.types.axis import Axis
from xqtype.types.common import ANYTHING
from xqtype.types.model import Array, Atomic, Kind, Map, Type
from xqtype.types.names import ARRAY, FN, MAP, XML, XSI, NameTest, QName
from xqtype.types.regex import items

THROWN = "thrown"
"""The key under which the values given to `fn:error` accumulate."""

_STANDARD = StaticContext(Header())
_NEVER_XML = (".txt", ".csv", ".tsv", ".json", ".md")


@dataclass(frozen=True, slots=True)
class BuiltinCall:
    scope: Scope
    expr: Call | FunctionReference
    signature: Signature
    arguments: Arguments
    invoker: Callable[[Scope, Expr, Value, Arguments | Value], Value]

    def read(self, value: Value, aspect: Aspect) -> Value:
        self.scope.read(self.expr, value, aspect)
        return ATOMIC

    def navigate(self, start: Value, axis: Axis, *test: Label) -> Value:
        return navigate(self.scope, self.expr, start, axis, frozenset(test))

    def invoke(self, function: Value, arguments: Arguments | Value) -> Value:
        return self.invoker(self.scope, self.expr, function, arguments)

    @property
    def literal(self) -> str | None:
        """The first argument, if it is written as a string."""
        match self.expr:
            case Call(arguments=(Literal(value=str(text)), *_)):
                return text
        return None


Rule = Callable[[BuiltinCall], Value]


def standard_signature(scope: Scope, name: QName, arity: int) -> Signature | None:
    """Never an engine's own, even in the W3C's namespaces: nothing tells what those may reach."""
    context = scope.source.context
    return builtin_signature(name, arity, context if name in context.schema_types else _STANDARD)


def call_builtin(call: BuiltinCall) -> Value:
    signature, name = call.signature, call.signature.name
    kept = []
    for value, parameter in zip(call.arguments, signature.parameters, strict=True):
        if _is_atomic(parameter.type):
            call.read(value, Aspect.VALUE)
        elif parameter.name in ("options", "params"):
            call.read(value | call.invoke(value, (ATOMIC,)), Aspect.WHOLE)
        else:
            kept.append(value)
    if signature.uses_focus:
        call = replace(call, arguments=(*call.arguments, call.scope.focus))
    returns = signature.returns or ANYTHING
    if rule := _RULES.get(name):
        result = rule(call)
    else:
        result = ATOMIC if _is_atomic(returns) else union(kept)
    makes_container = any(isinstance(each, Map | Array) for each in items(returns))
    return result | CONTAINER if makes_container else result


def _is_atomic(type_: Type) -> bool:
    return all(isinstance(each, Atomic) for each in items(type_))


def call_unknown(scope: Scope, expr: Call | FunctionReference) -> Value:
    prefixes = {uri: f"{prefix}:" for prefix, uri in scope.source.context.namespaces.items()}
    name = prefixes.get(expr.name.uri, "") + expr.name.local
    return scope.give_up(expr, f"calls {name}(), whose reach is not known")


def _unknowable(call: BuiltinCall) -> Value:
    return call_unknown(call.scope, call.expr)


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
    scope.walk.footprint.uses_ids = True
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


def _error(call: BuiltinCall) -> Value:
    thrown = union(call.arguments[2:])
    call.scope.walk.accumulate(THROWN, thrown)
    call.read(thrown, Aspect.WHOLE)
    return NOTHING


def _for_each(call: BuiltinCall) -> Value:
    return call.invoke(call.arguments[-1], call.arguments[:-1])


def _for_each_entry(call: BuiltinCall) -> Value:
    return call.invoke(call.arguments[1], (ATOMIC, call.arguments[0]))


def _filter(call: BuiltinCall) -> Value:
    call.read(_for_each(call), Aspect.VALUE)
    return call.arguments[0]


def _sort(call: BuiltinCall) -> Value:
    members, *rest = call.arguments
    call.read(call.invoke(rest[1], (members,)) if rest[1:] else members, Aspect.VALUE)
    return members


def _fold(call: BuiltinCall) -> Value:
    members, zero, function = call.arguments
    walk = call.scope.walk
    total = walk.accumulate((call.expr, "total"), zero)
    is_left = call.signature.name.local == "fold-left"
    result = call.invoke(function, (total, members) if is_left else (members, total))
    return walk.accumulate((call.expr, "total"), result)


_RULES: dict[QName, Rule] = {
    QName(uri, local): rule
    for uris, locals_, rule in (
        ([FN], "name local-name namespace-uri node-name", _reads(Aspect.NAME)),
        ([FN], "in-scope-prefixes namespace-uri-for-prefix", _reads(Aspect.NAMESPACES)),
        ([FN], "resolve-QName", _reads(Aspect.NAMESPACES)),
        ([FN], "data string number string-length normalize-space", _reads(Aspect.VALUE)),
        ([FN], "deep-equal serialize xml-to-json", _reads(Aspect.WHOLE)),
        ([FN], "root", _root),
        ([FN], "innermost outermost", _by_nesting),
        ([FN], "lang", _attribute(Axis.ANCESTOR_OR_SELF, XML, "lang")),
        ([FN], "base-uri", _attribute(Axis.ANCESTOR_OR_SELF, XML, "base")),
        ([FN], "nilled", _attribute(Axis.SELF, XSI, "nil")),
        ([FN], "has-children", _has_children),
        ([FN], "path", _path),
        ([FN], "generate-id", _generate_id),
        ([FN], "id element-with-id", _id),
        ([FN], "idref", lambda call: _keys(call, "IDREF")),
        ([FN], "doc", _doc),
        ([FN], "collection", _collection),
        ([FN], "unparsed-text unparsed-text-lines", _unparsed_text),
        ([FN], "parse-xml parse-xml-fragment json-to-xml analyze-string", lambda _: ANY_BUILT),
        ([FN], "parse-json json-doc", lambda _: CONTAINER),
        ([FN], "random-number-generator", lambda _: frozenset({Marker.FOREIGN_FUNCTION})),
        ([FN], "function-lookup load-xquery-module transform put", _unknowable),
        ([FN], "error", _error),
        ([FN], "apply", lambda call: call.invoke(*call.arguments)),
        ([FN, ARRAY], "for-each for-each-pair", _for_each),
        ([MAP], "for-each", _for_each_entry),
        ([FN, ARRAY], "filter", _filter),
        ([FN, ARRAY], "sort", _sort),
        ([FN, ARRAY], "fold-left fold-right", _fold),
    )
    for uri in uris
    for local in locals_.split()
}

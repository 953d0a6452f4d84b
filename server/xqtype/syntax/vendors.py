"""Says which constructs of the grammar are not standard, and which engines have them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from xqtype.syntax.tree import Node, Tree

BASEX = frozenset({"basex"})
EXIST = frozenset({"exist"})
MARKLOGIC = frozenset({"marklogic"})


@dataclass(frozen=True, slots=True)
class Extension:
    """A construct that is not in XQuery 3.1 or the Update Facility.

    It is `telling` unless a slip in standard code could produce it, like an `if` with no `else`.
    Only a telling one is evidence of the dialect that a file is written in.
    It is `inert` if it binds no variable, sets no focus and has no effect, so rewrites allow it.
    """

    what: str
    dialects: frozenset[str]
    telling: bool = True
    inert: bool = False


@dataclass(frozen=True, slots=True)
class VendorSyntax:
    """One use of an extension."""

    start: int
    end: int
    extension: Extension


def _basex(what: str, *, telling: bool = True, inert: bool = False) -> Extension:
    return Extension(what, BASEX, telling, inert)


def _marklogic(what: str, *, telling: bool = True, inert: bool = False) -> Extension:
    return Extension(what, MARKLOGIC, telling, inert)


HTML_ENTITY = _marklogic("an HTML entity reference", telling=False, inert=True)

# Kinds of node that only vendors have.
_OWN_KINDS = {
    "type_decl": _basex("a type declaration"),
    "record_decl": _basex("a record declaration"),
    "context_value_decl": _basex("a context value declaration"),
    "default_value": _basex("a default value"),
    "annotation_constant": _basex("a boolean or negative value in an annotation", telling=False),
    "while_clause": _basex("a 'while' clause"),
    "trace_clause": _basex("a 'trace' clause"),
    "member_binding": _basex("'for member'"),
    "entry_binding": _basex("'for key' or 'for value'"),
    "destructuring_binding": _basex("a destructuring 'let'"),
    "bare_window_start": _basex("a window condition without 'when'", telling=False),
    "bare_window_end": _basex("a window condition without 'when'", telling=False),
    "short_if_expr": _basex("'if' without 'else'", telling=False, inert=True),
    "braced_if_expr": _basex("'if' with braces"),
    "ternary_expr": _basex("the conditional '?? !!'"),
    "marked_call": _basex("a call marked as updating or nondeterministic"),
    "condition_switch_expr": _basex("'switch' without an operand", telling=False),
    "finally_clause": _basex("'finally'"),
    "elvis_expr": _basex("the operator '?:'"),
    "extended_node_comparison": _basex("this node comparison"),
    "otherwise_expr": _basex("'otherwise'"),
    "symbol_multiplicative_expr": _basex("the operator '×' or '÷'"),
    "record_put_expr": _basex("the operator '+:='"),
    "coerce_expr": _basex("'coerce to'"),
    "update_expr": _basex("'update { }'"),
    "pipeline_expr": _basex("the operator '->'"),
    "mapping_arrow_expr": _basex("the operator '=!>'"),
    "extended_axis": _basex("this axis", telling=False),
    "union_node_test": _basex("a union of node tests", telling=False),
    "computed_node_test": _basex("a computed node test", telling=False),
    "method_call": _basex("the operator '=?>'"),
    "expression_key": _basex("a lookup by a string or variable without parentheses", telling=False),
    "keyword_argument": _basex("a keyword argument"),
    "extended_number": _basex("a number in hexadecimal, in binary or with '_'", telling=False),
    "qname_literal": _basex("a QName literal", telling=False),
    "focus_function": _basex("a focus function"),
    "bare_map_constructor": _basex("a map constructor without 'map'", telling=False),
    "merged_map_entry": _basex("a map entry without a key", telling=False),
    "string_template": _basex("a string template"),
    "choice_type": _basex("a choice of item types"),
    "enum_type": _basex("an enumeration type"),
    "record_type": _basex("a record type"),
    "named_parameter_type": _basex("a parameter name in a function type", telling=False),
    "name_test_union": _basex("a union or wildcard of names in a kind test", inert=True),
    "short_document_test": _basex("a name in 'document-node()'", telling=False),
    "jnode_test": _basex("a test for JNodes"),
    "ft_option_decl": _basex("a Full Text option"),
    "score_variable": _basex("a Full Text score"),
    "score_binding": _basex("a Full Text score"),
    "contains_expr": _basex("'contains text'"),
    "exist_update": Extension("an 'update' statement", EXIST),
    "braced_initializer": Extension("a variable's value in braces", EXIST, telling=False),
    "sequence_initializer": Extension("a sequence without parentheses here", EXIST, telling=False),
    "loose_map_test": Extension("a map test without two types", EXIST, telling=False),
    "catch_parameters": Extension("a list of variables in 'catch'", EXIST, telling=False),
    "statement_end": _marklogic("';' between statements", telling=False, inert=True),
    "private_modifier": _marklogic("'declare private'", inert=True),
    "catch_variable_clause": _marklogic("'catch' with a variable"),
    "property_axis": _marklogic("the property axis"),
    "namespace_axis": _marklogic("the namespace axis", telling=False),
    "json_object_constructor": _marklogic("a JSON node constructor"),
    "json_constructor": _marklogic("a JSON node constructor"),
    "binary_constructor": _marklogic("a binary node constructor"),
    "json_test": _marklogic("a test for JSON nodes"),
    "binary_test": _marklogic("a test for binary nodes"),
    "named_kind_test": _marklogic("a name in 'text()' or 'node()'", telling=False),
    "json_document_test": _marklogic("a test for documents that are not XML", telling=False),
    "schema_component_test": _marklogic("a test for schema components"),
}


def _has(*kinds: str) -> Callable[[Node], bool]:
    return lambda node: node.has(*kinds)


def _lacks(kind: str) -> Callable[[Node], bool]:
    return lambda node: not node.has(kind)


def _is_chained(node: Node) -> bool:
    return node.children[0].kind == node.kind


def _has_empty_list(annotation: Node) -> bool:
    return annotation.children[-2].kind == "("


def _has_new_target(arrow: Node) -> bool:
    target = arrow.children[2]
    return isinstance(target, Node) and target.kind not in ("var_ref", "parenthesized_expr")


_FN = (_has("fn"), _basex("'fn' for 'function'"))
_BRACES = (_has("{"), _basex("braces around cases"))
_NODES = (_has("nodes"), _basex("'nodes' for 'node'", telling=False))

# Standard kinds of node that have a form which only vendors accept.
_VARIANTS = {
    "default_namespace_decl": (_has("fixed"), _basex("a fixed default namespace")),
    "inline_function": _FN,
    "any_function_test": _FN,
    "typed_function_test": _FN,
    "switch_expr": _BRACES,
    "typeswitch_expr": _BRACES,
    "switch_case": (_has("sequence_expr"), _basex("several values in one case", telling=False)),
    "window_clause": (
        lambda node: not node.has("window_start", "bare_window_start"),
        _basex("a window without 'start'", telling=False),
    ),
    "replace_expr": _NODES,
    "replace_value_expr": _NODES,
    "rename_expr": _NODES,
    "transform_with_expr": (_is_chained, _basex("a chain of 'transform with'", telling=False)),
    "arrow_expr": (_has_new_target, _basex("this kind of function after '=>'", telling=False)),
    "typed_map_test": (
        _lacks("atomic_type"),
        Extension("this kind of key type", BASEX | EXIST, telling=False),
    ),
    "annotation": (_has_empty_list, _marklogic("an annotation with '()'", telling=False)),
    "validate_expr": (_has("as", "full"), _marklogic("this mode of validation")),
}

VENDOR_KINDS = frozenset(_OWN_KINDS.keys() | _VARIANTS.keys())


def vendor_syntax(node: Tree) -> Iterator[VendorSyntax]:
    """The extension that this one node is, if any. Its kind is among VENDOR_KINDS."""
    assert isinstance(node, Node)
    extension = _OWN_KINDS.get(node.kind)
    if extension is None:
        applies, extension = _VARIANTS[node.kind]
        if not applies(node):
            return
    yield VendorSyntax(node.start, node.end, extension)

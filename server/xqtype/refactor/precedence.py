"""Which expressions need parentheses in which places."""

from enum import IntEnum, auto

from xqtype.syntax.module import parse
from xqtype.syntax.tree import Node, Tree


class Precedence(IntEnum):
    SEQUENCE = auto()
    SINGLE = auto()
    OR = auto()
    AND = auto()
    COMPARISON = auto()
    CONCATENATION = auto()
    RANGE = auto()
    ADDITIVE = auto()
    MULTIPLICATIVE = auto()
    UNION = auto()
    INTERSECTION = auto()
    INSTANCE = auto()
    TREAT = auto()
    CASTABLE = auto()
    CAST = auto()
    TRANSFORM = auto()
    ARROW = auto()
    UNARY = auto()
    SIMPLE_MAP = auto()
    PATH = auto()
    STEP = auto()
    POSTFIX = auto()
    PRIMARY = auto()
    PARENTHESIZED = auto()


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_CHAINING = {
    "or_expr": Precedence.OR,
    "and_expr": Precedence.AND,
    "concat_expr": Precedence.CONCATENATION,
    "additive_expr": Precedence.ADDITIVE,
    "multiplicative_expr": Precedence.MULTIPLICATIVE,
    "union_expr": Precedence.UNION,
    "intersect_except_expr": Precedence.INTERSECTION,
    "arrow_expr": Precedence.ARROW,
    "simple_map_expr": Precedence.SIMPLE_MAP,
    "path_expr": Precedence.PATH,
    "filter_expr": Precedence.POSTFIX,
    "dynamic_call": Precedence.POSTFIX,
    "lookup_expr": Precedence.POSTFIX,
}
"""The operators whose left operand may be one of their own level."""
_OPERATORS = _CHAINING | {
    "sequence_expr": Precedence.SEQUENCE,
    "general_comparison": Precedence.COMPARISON,
    "value_comparison": Precedence.COMPARISON,
    "node_comparison": Precedence.COMPARISON,
    "range_expr": Precedence.RANGE,
    "instance_of_expr": Precedence.INSTANCE,
    "treat_expr": Precedence.TREAT,
    "castable_expr": Precedence.CASTABLE,
    "cast_expr": Precedence.CAST,
    "transform_with_expr": Precedence.TRANSFORM,
    "unary_expr": Precedence.UNARY,
    "rooted_path": Precedence.PATH,
}
_SINGLES = _words(
    """flwor_expr quantified_expr switch_expr typeswitch_expr if_expr try_expr insert_expr
    delete_expr replace_expr replace_value_expr rename_expr copy_modify_expr updating_call
    short_if_expr"""
)
_PRIMARIES = _words(
    """literal var_ref context_item function_call ordered_expr named_function_ref inline_function
    unary_lookup map_constructor square_array curly_array string_constructor direct_element
    direct_comment direct_pi computed_document computed_element computed_attribute
    computed_namespace computed_text computed_comment computed_pi"""
)
_LEVELS = {
    **_OPERATORS,
    **dict.fromkeys(_SINGLES, Precedence.SINGLE),
    **dict.fromkeys(_PRIMARIES, Precedence.PRIMARY),
    "root_expr": Precedence.PATH,
    "validate_expr": Precedence.UNARY,
    "extension_expr": Precedence.UNARY,
    "axis_step": Precedence.STEP,
    "parenthesized_expr": Precedence.PARENTHESIZED,
}
EXPRESSION_KINDS = frozenset(_LEVELS)
"""The kinds of syntax node that are expressions which refactorings know."""

_BRACKETS = _words(
    "query_body parenthesized_expr enclosed_expr predicate interpolation computed_name "
    "validate_expr"
)
_HOLDERS_OF_SINGLES = (_SINGLES - {"updating_call"}) | _words(
    """initializer for_binding let_binding window_clause window_start window_end where_clause
    order_spec return_clause quantified_binding switch_case switch_default typeswitch_case
    typeswitch_default copy_binding argument_list map_entry square_array"""
)
_GREEDY = ("root_expr", "short_if_expr")
"""A lone slash would take even `return` for a step, and a short `if` any `else` for its own."""
_TYPES = ("sequence_type", "single_type")


def precedence_of(tree: Tree) -> Precedence:
    """How tightly an expression holds together. A vendor's own is taken to be loose."""
    level = _LEVELS.get(tree.kind, Precedence.SEQUENCE)
    while isinstance(tree, Node) and tree.children:
        if tree.kind in _GREEDY:
            return Precedence.SEQUENCE
        if tree.kind in _TYPES:  # It would take a `+` or `*` for its occurrence indicator.
            return min(level, Precedence.RANGE)
        tree = tree.children[-1]
    return level


def required_at(parent: Node, child: Tree) -> Precedence:
    """The loosest expression that can stand in the place of a child."""
    index = parent.children.index(child)
    if parent.kind in _BRACKETS:
        return Precedence.SEQUENCE
    if parent.kind in _HOLDERS_OF_SINGLES:
        is_operand = parent.kind in _SINGLES and parent.children[index - 1].kind == "("
        return Precedence.SEQUENCE if is_operand else Precedence.SINGLE
    level = _OPERATORS.get(parent.kind)
    if level is None or (index and parent.kind in ("arrow_expr", "lookup_expr")):
        return Precedence.PARENTHESIZED
    is_own_level = parent.kind == "unary_expr" or (index == 0 and parent.kind in _CHAINING)
    return level if is_own_level else Precedence(level + 1)


def parse_expression(code: str) -> Tree:
    """The syntax tree of an expression, with offsets in its own text."""
    tree = parse(code).units[0].tree
    return tree.children[0] if tree.kind == "query_body" else tree


def parenthesized(code: str, required: Precedence) -> str:
    """An expression, in parentheses if it is too loose for its place."""
    return code if precedence_of(parse_expression(code)) >= required else f"({code})"

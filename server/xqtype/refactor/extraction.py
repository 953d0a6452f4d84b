"""The selected expression, as both kinds of extraction see it."""

from xqtype.core import nodes as core
from xqtype.core.nodes import Expr
from xqtype.refactor.action import RefusalError
from xqtype.refactor.code import Code, unwrapped
from xqtype.refactor.effects import is_updating
from xqtype.refactor.lexical import Setting
from xqtype.refactor.precedence import EXPRESSION_KINDS
from xqtype.refactor.source import Selection
from xqtype.refactor.substitution import Value
from xqtype.syntax.tree import Node
from xqtype.types.names import FN, QName


def has_selected_code(selection: Selection) -> bool:
    if selection.unit.tree.kind == "context_item_decl":  # Saxon takes no `let` or call there.
        return False
    is_range = selection.span.start < selection.span.end
    return is_range and any(each.kind in EXPRESSION_KINDS for each in selection.path)


def selected_value(selection: Selection) -> tuple[Value, Node]:
    """The expression, and the syntax to replace, which may have parentheses around it."""
    code = Code(selection.source, selection.unit)
    code.require_understood()
    exact = [each for each in selection.path if (each.start, each.end) == selection.span]
    tree = next((each for each in exact if each.kind in EXPRESSION_KINDS), None)
    expr = code.expression_of(tree) if tree else None
    if tree is None or expr is None:
        raise RefusalError("The selection is not a whole expression.")
    code.require_no_expectation(unwrapped(tree))
    parent, _ = next(code.ancestry(expr), (None, None))
    if isinstance(parent, core.Path) and isinstance(expr, core.Step) and expr is parent.right:
        raise RefusalError("A step cannot leave its path. Select the path from its start.")
    if _is_vacuous(expr) and any(is_updating(each, code.source) for each in _beside(code, expr)):
        raise RefusalError("Beside an update, an empty branch must stay as it is.")
    if code.holder(tree).kind == "direct_element" and _sets_copying(code):
        raise RefusalError("The element would be copied, under the prolog's own rules for that.")
    if code.holder(tree).kind == "direct_element" and _would_inherit(code, tree):
        raise RefusalError("As a copy, the element would inherit a namespace from its parent.")
    if code.holder(tree).kind == "computed_name" and "Q{" in code.text_of(tree):
        raise RefusalError("Processors read a `Q{…}` name differently once it is not a literal.")
    return Value(code, expr, unwrapped(tree)), tree


def suggested_name(expr: Expr) -> str | None:
    """A word for a value, from the name that the expression ends in."""
    match expr:
        case core.Path(right=last) | core.SimpleMap(right=last) | core.Filter(base=last):
            return suggested_name(last)
        case core.Step(test=test):
            return getattr(getattr(test, "name", None), "local", None)
        case core.Call(name=name) | core.Constructor(name=QName() as name):
            return name.local
        case core.Lookup(key=core.Literal(value=str(key))) if key.isidentifier() and key.isascii():
            return key
    return None


def _is_vacuous(expr: Expr) -> bool:
    """Whether the Update Facility lets it stand where an update must."""
    match expr:
        case core.Call(name=name):
            return name == QName(FN, "error")
        case core.Sequence(items=parts):
            return all(map(_is_vacuous, parts))
        case core.If(then=then, otherwise=otherwise):
            return _is_vacuous(then) and _is_vacuous(otherwise)
        case core.Flwor(result=result):
            return _is_vacuous(result)
    return False


def _beside(code: Code, expr: Expr) -> list[Expr]:
    return [p.modification if isinstance(p, core.CopyModify) else p for p, _ in code.ancestry(expr)]


def _would_inherit(code: Code, nested: Node) -> bool:
    """Whether it, or an element in it, lacks a prefix that its parent has only for its names."""
    setting = Setting.around(code, nested)
    bound = {prefix for prefix, uri in setting.namespaces.items() if uri and prefix != "xml"}
    lent = (_prefixes_of(code.holder(nested)) & bound).difference(setting.declared)
    elements = (each for each in nested.walk() if each.kind == "direct_element")
    return any(isinstance(each, Node) and lent - _prefixes_of(each) for each in elements)


def _prefixes_of(element: Node) -> set[str]:
    """Those in its own name and its attributes'. The empty one is the default namespace."""
    attributes = [each.tokens()[0].text for each in element.nodes("direct_attribute")]
    names = [element.tokens("TAG_NAME")[0].text, *(each for each in attributes if ":" in each)]
    return {each.rpartition(":")[0] for each in names}


def _sets_copying(code: Code) -> bool:
    kinds = ("copy_namespaces_decl", "construction_decl")
    return any(each.tree.kind in kinds for each in code.source.header.units)

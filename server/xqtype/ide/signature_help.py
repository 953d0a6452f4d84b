"""The signatures of the call whose arguments are being written."""

from collections.abc import Sequence
from dataclasses import dataclass

from xqtype.core import nodes
from xqtype.core.declarations import Signature
from xqtype.core.lowering.names import Resolver
from xqtype.ide.descriptions import (
    LONGEST_TYPE,
    describe_symbol,
    function_name,
    show_parameter,
    show_result,
    xqdoc_of,
)
from xqtype.ide.functions import overloads, signature_of
from xqtype.ide.markup import Block
from xqtype.ide.unfinished import Unfinished
from xqtype.syntax.tree import Node, Span, Token
from xqtype.types.model import Function
from xqtype.types.printing import show
from xqtype.types.regex import items
from xqtype.workspace.module import Module

_ARROWS = ("arrow_expr", "mapping_arrow_expr")
_BODIES = ("inline_function", "focus_function")


@dataclass(frozen=True, slots=True)
class ShownParameter:
    span: Span
    """Where it stands in the label."""
    documentation: str


@dataclass(frozen=True, slots=True)
class ShownSignature:
    label: str
    parameters: tuple[ShownParameter, ...]
    documentation: Sequence[Block] = ()


@dataclass(frozen=True, slots=True)
class SignatureHelp:
    signatures: tuple[ShownSignature, ...]
    active_signature: int
    active_parameter: int


def signature_help(module: Module, offset: int) -> SignatureHelp | None:
    code = Unfinished.at(module, offset)
    call = _open_call(code.closed()) if code else None
    if code is None or call is None:
        return None
    *_, callee, arguments = call.children
    assert isinstance(arguments, Node)
    commas = [each for each in arguments.tokens(",") if not each.missing]
    position = len(commas) + (call.kind in _ARROWS)
    if isinstance(callee, Node):
        shown = _of_value(code, callee)
        return SignatureHelp(shown, 0, position) if shown else None
    signatures, arity = _of_name(code, callee, position)
    if not signatures:
        return None
    enough = (at for at, each in enumerate(signatures) if len(each.parameters) >= arity)
    active = next(enough, len(signatures) - 1)
    position = _named_position(arguments, signatures[active], position)
    return SignatureHelp(tuple([_shown(module, each) for each in signatures]), active, position)


def _open_call(tree: Node) -> Node | None:
    """The innermost call that only the parser has closed, but none around a function's body."""
    call = None
    while last := next((each for each in tree.nodes() if each.end == tree.end), None):
        if last.kind == "argument_list" and _is_open(last):
            call = tree
        elif last.kind == "enclosed_expr" and tree.kind in _BODIES and _is_open(last):
            call = None
        tree = last
    return call


def _is_open(brackets: Node) -> bool:
    opener, *_, closer = brackets.tokens()
    return closer.missing and not opener.missing


def _of_name(code: Unfinished, token: Token, position: int) -> tuple[list[Signature], int]:
    """The signatures of a name, and how many arguments the call has at the least."""
    module = code.module
    name = Resolver(module.context).resolve(token, module.context.default_function_namespace)
    if name is None:
        return [], 0
    references = module.lowered(code.cursor.unit).references
    written = (each.symbol[1] or 0 for each in references if each.span.start == token.start)
    arity = max(next(written, 0), position + 1)
    signatures = overloads(module, name)
    if (stretched := signature_of(module, (name, arity))) and stretched not in signatures:
        signatures[-1:] = [stretched]
    return signatures, arity


def _named_position(arguments: Node, signature: Signature, position: int) -> int:
    """A keyword argument says for itself which parameter it is for."""
    last = arguments.children[-2]
    keyword = last.name if isinstance(last, Node) and last.kind == "keyword_argument" else None
    names = [each.name for each in signature.parameters]
    return names.index(keyword.text) if keyword and keyword.text in names else position


def _shown(module: Module, signature: Signature) -> ShownSignature:
    context, xqdoc = module.context, xqdoc_of(module, signature.symbol)
    return _laid_out(
        function_name(signature.name, context),
        [(show_parameter(e, context), xqdoc.parameter(e.name)) for e in signature.parameters],
        show_result(signature, context),
        describe_symbol(module, signature.symbol) if signature.builtin else xqdoc.description(),
    )


def _of_value(code: Unfinished, callee: Node) -> tuple[ShownSignature, ...]:
    """The function types that the expression before the arguments may have."""
    module, unit = code.module, code.cursor.unit
    inference, prefixes = module.inference(unit), module.context.prefixes
    types = inference.types if inference else {}
    calls = [each for each in types if type(each) is nodes.DynamicCall]
    found = [types[e.function] for e in calls if callee.start <= e.function.span.start < callee.end]
    name = unit.text[callee.start : callee.end] if callee.kind == "var_ref" else "function"
    return tuple(
        _laid_out(
            name,
            [(show(parameter, prefixes), "") for parameter in each.parameters],
            f" as {show(each.result, prefixes, LONGEST_TYPE)}",
        )
        for type_ in found[-1:]
        for each in items(type_)
        if isinstance(each, Function) and each.parameters is not None
    )


def _laid_out(
    name: str, parameters: list[tuple[str, str]], result: str, documentation: Sequence[Block] = ()
) -> ShownSignature:
    shown, start = [], len(f"{name}(")
    for text, words in parameters:
        shown.append(ShownParameter(Span(start, start + len(text)), words))
        start += len(f"{text}, ")
    label = f"{name}({', '.join(text for text, _ in parameters)}){result}"
    return ShownSignature(label, tuple(shown), documentation)

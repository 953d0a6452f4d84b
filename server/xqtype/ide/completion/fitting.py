"""Which values suit a parameter, and which functions a value."""

from collections.abc import Callable, Sequence

from xqtype.core import nodes
from xqtype.core.declarations import Signature
from xqtype.core.lowering.names import Resolver
from xqtype.ide.functions import overloads
from xqtype.ide.unfinished import Unfinished
from xqtype.infer.facts import Risk
from xqtype.infer.semantics.conversion import convert
from xqtype.syntax.tree import Node
from xqtype.types.model import NONE, Type
from xqtype.workspace.module import Module


def suitable_first(code: Unfinished, variables: dict[str, Type]) -> dict[str, Type]:
    """Where an argument begins, the variables that its parameter would refuse go last."""
    wanted = _parameter_type(code) if len(variables) > 1 else None
    if wanted is None:
        return variables
    return dict(sorted(variables.items(), key=lambda pair: _fails(code.module, pair[1], wanted)))


def takes_operand(code: Unfinished) -> Callable[[Sequence[Signature]], bool]:
    """After `=>`: whether some signature can take what stands before it."""
    start, inference = code.word.start, code.infer(0, "(.)()")
    types = inference.types if inference else {}
    calls = [s for s in types if type(s) is nodes.DynamicCall and s.span.end > start]
    call = min(calls, key=lambda each: each.span.end - each.span.start, default=None)
    operand = types.get(call.arguments[0]) if call and call.arguments[0] else None

    def takes(signatures: Sequence[Signature]) -> bool:
        firsts = [each.parameters[0].type for each in signatures if each.parameters]
        return any(operand is None or not _fails(code.module, operand, each) for each in firsts)

    return takes


def _parameter_type(code: Unfinished) -> Type | None:
    context = code.module.context
    match code.path_to_word("NCNAME")[-4:-2]:
        case [
            Node(kind="function_call" | "arrow_expr") as call,
            Node(kind="argument_list") as given,
        ]:
            name = Resolver(context).resolve(call.name, context.default_function_namespace)
            position = len(given.tokens(",")) + (call.kind == "arrow_expr")
            signatures = overloads(code.module, name) if name else []
            long_enough = (each for each in signatures if position < len(each.parameters))
            return next((each.parameters[position].type for each in long_enough), None)
    return None


def _fails(module: Module, found: Type, wanted: Type) -> bool:
    risk = convert(found, wanted, module.context.schema_aware).risk
    return found is not NONE and risk >= Risk.UNLESS_EMPTY

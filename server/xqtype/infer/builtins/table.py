"""The result of a built-in function: by its own rule, or else as declared."""

from xqtype.infer.builtins import aggregates, arrays, higher_order, maps, nodes, scalars, sequences
from xqtype.infer.builtins.options import TAKING_OPTIONS, check_options
from xqtype.infer.call_site import CallSite, Rule
from xqtype.infer.rules.operators import cast_value
from xqtype.types.model import Type
from xqtype.types.names import ARRAY, FN, MAP, MATH, QName

_FN_RULES: dict[str, Rule] = {
    **sequences.RULES,
    **aggregates.RULES,
    **nodes.RULES,
    **scalars.RULES,
    **higher_order.RULES,
}
_RULES: dict[QName, Rule] = {
    QName(uri, local): rule
    for uri, rules in (
        (FN, _FN_RULES),
        (MATH, scalars.MATH_RULES),
        (MAP, maps.RULES),
        (ARRAY, arrays.RULES),
    )
    for local, rule in rules.items()
}


def builtin_result(site: CallSite) -> Type:
    name = site.signature.name
    if rule := _RULES.get(name):
        result = rule(site)
    elif site.arity == 1 and (target := site.walk.context.schema_types.get(name)):
        return cast_value(site.walk, site.written(0), site[0], target)
    else:
        result = site.declared
    if len(site.typed) < len(site.expr.arguments):
        site.all_arguments()
    if name in TAKING_OPTIONS:
        check_options(site)
    return result

"""Lowers one unit. The result depends on nothing but the unit and the static context."""

from xqtype.core.context import StaticContext
from xqtype.core.declarations import LoweredUnit
from xqtype.core.directives import IgnoreDirective, read_directives
from xqtype.core.lowering import (
    branches,
    constructors,
    context_values,
    flwor,
    functions,
    operators,
    paths,
    primaries,
    updates,
    vendors,
)
from xqtype.core.lowering.assumptions import enter_directives, report_untaken_expectations
from xqtype.core.lowering.prolog import lower_declaration
from xqtype.core.lowering.scope import Scope
from xqtype.syntax.limits import Checkpoint, carry_on
from xqtype.syntax.unit import Unit

_RULES = {
    **primaries.RULES,
    **operators.RULES,
    **paths.RULES,
    **flwor.RULES,
    **branches.RULES,
    **constructors.RULES,
    **functions.RULES,
    **updates.RULES,
    **context_values.RULES,
    **vendors.RULES,
}


def lower_unit(
    unit: Unit, context: StaticContext, checkpoint: Checkpoint = carry_on
) -> LoweredUnit:
    """Never fails: what is missing or broken becomes `Opaque`."""
    scope = Scope(unit.text, context, _RULES, vendors.unknown)
    scope.checkpoint = checkpoint
    directives, malformed = read_directives(unit)
    assumptions = enter_directives(scope, unit, directives)
    declaration = lower_declaration(scope, unit.tree, assumptions)
    if not unit.errors:
        assumptions.report_untaken()
        report_untaken_expectations(scope)
    return LoweredUnit(
        declaration,
        tuple(scope.references),
        tuple(scope.variables),
        frozenset(scope.used_prefixes),
        tuple(dict.fromkeys([*malformed, *scope.errors])),
        tuple([each for each in directives if isinstance(each, IgnoreDirective)]),
        scope.has_update_syntax,
    )

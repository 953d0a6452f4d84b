"""Every rule by its code, and the text that explains it."""

from collections.abc import Mapping

from xqtype.checks.rule import Rule
from xqtype.checks.rules import (
    constructors,
    dead_path,
    declarations,
    expressions,
    imports,
    imprecise_for,
    inputs,
    invalid_directive,
    names,
    schemas,
    serialization,
    settings,
    type_errors,
    unknown_name,
    unmet_expectation,
    unreachable_case,
    unresolved_module,
    unused_function,
    unused_import,
    unused_namespace,
    unused_parameter,
    unused_variable,
    updates,
)

TOPICS: Mapping[str, tuple[Rule, ...]] = {
    "Paths and types": (
        dead_path.RULE,
        unknown_name.RULE,
        unreachable_case.RULE,
        imprecise_for.RULE,
        unmet_expectation.RULE,
    ),
    "Unused code": (
        unused_variable.RULE,
        unused_parameter.RULE,
        unused_function.RULE,
        unused_import.RULE,
        unused_namespace.RULE,
    ),
    "Input": (unresolved_module.RULE, invalid_directive.RULE, *schemas.RULES, *inputs.RULES),
    "Type errors": type_errors.RULES,
    "Names": names.RULES,
    "Expressions": expressions.RULES,
    "Constructors": constructors.RULES,
    "Declarations": declarations.RULES,
    "Settings": (*settings.RULES, *serialization.RULES),
    "Imports": imports.RULES,
    "Updates": updates.RULES,
}

RULES: Mapping[str, Rule] = {rule.code: rule for rules in TOPICS.values() for rule in rules}


def explain(code: str) -> str | None:
    """A rule in Markdown. The code may be in any case, and have the prefix `err:`."""
    wanted = code.removeprefix("err:").lower()
    rule = next((each for each in RULES.values() if each.code.lower() == wanted), None)
    return describe(rule, "#") if rule else None


def describe(rule: Rule, heading: str) -> str:
    parts = [f"{heading} {rule.code}", f"*{rule.severity.title()}.* {rule.summary}", rule.why]
    if rule.example:
        parts.append(f"```xquery\n{rule.example}\n```")
    for name, text in rule.files.items():
        parts.append(f"with `{name}`:\n\n```\n{text}\n```")
    return "\n\n".join(filter(None, [*parts, rule.advice])) + "\n"

"""Whether a function's code means the same at a call, which may be in another module."""

from xqtype.core.declarations import Reference, Symbol
from xqtype.refactor.action import RefusalError
from xqtype.refactor.code import Code
from xqtype.refactor.edits import Edit
from xqtype.refactor.effects import READS_RESOURCES
from xqtype.refactor.lexical import Setting, change_of_meaning
from xqtype.refactor.source import Source
from xqtype.syntax.tree import Span, Token
from xqtype.types.names import FN
from xqtype.types.printing import show_name

_SETTERS = (
    *("boundary_space_decl", "default_collation_decl", "base_uri_decl", "construction_decl"),
    *("ordering_mode_decl", "empty_order_decl", "copy_namespaces_decl", "decimal_format_decl"),
    *("revalidation_decl", "schema_import"),
)
_RESOLVE_URIS = ("resolve-uri", "put", *(each.local for each in READS_RESOURCES))
_READ_BASE_URI = ("static-base-uri", "base-uri", "function-lookup")


def relocation(callee: Code, caller: Source, setting: Setting) -> list[Edit]:
    """The names to respell, so that the callee's code can stand in a setting. May refuse."""
    home = callee.source
    respellings = [] if home is caller else _into_module(callee, caller, setting)
    safe = [each.span.start for each in respellings]
    for part in callee.unit.tree.nodes("param_list", "type_declaration", "enclosed_expr"):
        if reason := change_of_meaning(part, Setting.of_module(home.context), setting, safe):
            raise RefusalError(reason)
    return respellings


def _into_module(callee: Code, caller: Source, setting: Setting) -> list[Edit]:
    home = callee.source
    if _setters(home) != _setters(caller):
        raise RefusalError("The prolog of the function's module has other settings.")
    standard = {name.local for name, _ in _symbols(callee) if name.uri == FN}
    is_elsewhere = home.path.parent != caller.path.parent
    if standard.intersection(_READ_BASE_URI + (_RESOLVE_URIS if is_elsewhere else ())):
        raise RefusalError("The function depends on the base URI of its own module.")
    for reference in callee.lowered.references:
        _require_visible(callee, reference, caller)
    spellings = (_respelling(callee, each, caller, setting) for each in callee.lowered.references)
    return [each for each in spellings if each]


def _symbols(code: Code) -> list[Symbol]:
    return [each.symbol for each in code.lowered.references]


def _setters(source: Source) -> object:
    trees = [each.tree for each in source.header.units if each.tree.kind in _SETTERS]
    words = {tuple(each.text for each in tree.walk() if isinstance(each, Token)) for tree in trees}
    return words, source.context.dialect, source.context.version == "1.0"


def _require_visible(callee: Code, reference: Reference, caller: Source) -> None:
    symbol, written = reference.symbol, callee.text_of(reference.span)
    signature = callee.source.trusted_program.signature(symbol)
    if signature and signature.private:
        raise RefusalError(f"The function uses `{written}`, which is private to its module.")
    if caller.owner(symbol) is not callee.source.owner(symbol):
        raise RefusalError(f"The function uses `{written}`, which this module does not import.")


def _respelling(
    callee: Code, reference: Reference, caller: Source, setting: Setting
) -> Edit | None:
    name, arity = reference.symbol
    token = callee.unit.tree.path_to(reference.span.end - 1)[-1]
    written = callee.text_of(token)
    prefix, colon, _ = written.partition(":")
    default = "" if arity is None else caller.context.default_function_namespace
    if written.startswith("Q{") or name.uri == (
        setting.namespaces.get(prefix) if colon else default
    ):
        return None
    return Edit(Span(token.start, token.end), show_name(name, setting.prefixes))

"""The edits that put inlined code at its site, and its declarations in the prolog."""

from collections.abc import Mapping, Sequence

from xqtype.core.directives import OPENING
from xqtype.refactor.code import Code
from xqtype.refactor.edits import Edit, insertion, replacement
from xqtype.refactor.inlining.expansion import expand
from xqtype.refactor.inlining.lines import shifted
from xqtype.refactor.inlining.merging import Merged
from xqtype.refactor.inlining.moving import Move
from xqtype.refactor.inlining.namespaces import inside
from xqtype.refactor.inlining.printer import Printer
from xqtype.refactor.inlining.site import Site
from xqtype.refactor.inlining.spelling import Spelling
from xqtype.refactor.inlining.surrogates import Surrogates
from xqtype.refactor.inlining.terms import DATA_NEWLINE, Term, Text, within
from xqtype.refactor.layout import indentation_step, starts_line
from xqtype.refactor.lexical import Setting
from xqtype.refactor.precedence import required_at
from xqtype.refactor.source import Source
from xqtype.syntax.tree import Span
from xqtype.syntax.tree import Span as Extent
from xqtype.syntax.unit import Unit
from xqtype.types.names import QName

_INTRODUCERS = ("return", ":=", "then", "else")
_MODULE_WIDE = ("schema", "type", "context")


def edits_for(site: Site, merged: Merged, basis: str, move: Move) -> list[Edit]:
    """Raises `TooLargeError`."""
    source, homes = site.code.source, move.homes
    module = Setting({**move.borrowed, **Setting.of_module(source.context).namespaces}, {})
    around = tuple(site.setting.declared.items())
    needed = {name for each in homes for name in _global_variables(each)}
    is_pinned = bool(site.setting.modes or site.variables & needed or _may_escape(site, merged))
    expanded = expand(merged, module, around, is_pinned)

    step, taken = indentation_step(source.text), frozenset(name.local for name in needed)
    surrogates = Surrogates(source, expanded.surrogates, merged.members, basis)
    names, functions = surrogates.declared(
        Printer(Spelling(source.context, module), step, {}, taken)
    )
    taken |= {name.local for name in site.variables | _global_variables(site.code)}
    printer = Printer(Spelling(source.context, inside(module, around)), step, names, taken)
    call = _replacement(site, expanded.root, printer)

    prefixes = move.prefixes_for([call.text, *functions])
    edits = [
        *([_declaring_prefixes(source, prefixes)] if prefixes else []),
        *([_declaring(site, functions, [each.unit for each in homes])] if functions else []),
        call,
    ]
    line_end = "\r\n" if "\r\n" in source.text else "\n"
    return [Edit(span, new.replace("\n", line_end)) for span, new in edits]


def is_module_wide(unit: Unit, comment: Extent) -> bool:
    """Whether a comment is a directive that is not about the declaration behind it."""
    opening = OPENING.match(unit.text, comment.start)
    return opening is not None and opening["word"] in _MODULE_WIDE


def _may_escape(site: Site, merged: Merged) -> bool:
    """Saxon may lift code out of a `try`, errors and all, so a call there stays a call."""
    parts = (each for body in merged.bodies.values() for each in within(body))
    return site.is_in_try and any(isinstance(each, Text) for each in parts)


def _global_variables(code: Code) -> set[QName]:
    return {each.symbol[0] for each in code.lowered.references if each.symbol[1] is None}


def _replacement(site: Site, term: Term, printer: Printer) -> Edit:
    """Code of several lines starts on a line of its own, or within brackets."""
    code, tree = site.code, site.tree
    text = printer.fit(term, required_at(code.holder(tree), tree))
    span = Span(tree.start, tree.end)
    if "\n" in text and not text.startswith("(\n") and not starts_line(code.text, tree.start):
        before, after = code.text[: tree.start].rstrip(" \t"), code.text[tree.end :].lstrip(" \t")
        block = "\n" + printer.indented(text)
        if before[-1:] + after[:1] in ("{}", "()"):
            span, text = Span(len(before), len(code.text) - len(after)), block + "\n"
        elif before.endswith(_INTRODUCERS) and after[:1] in ("", "\r", "\n", ";"):
            span, text = Span(len(before), tree.end), block
        else:
            text = f"({block}\n)"
    text = shifted(text, code.indentation_at(tree.start)).replace(DATA_NEWLINE, "\n")
    offset = code.source.start_of(code.unit)
    return replacement(code.source.text, Span(offset + span.start, offset + span.end), text)


def _declaring_prefixes(source: Source, prefixes: Mapping[str, str]) -> Edit:
    last = [each for each in source.parsed.units if each.tree.kind == "module_import"][-1]
    escaped = {p: uri.replace("&", "&amp;").replace('"', '""') for p, uri in prefixes.items()}
    lines = [f'\ndeclare namespace {prefix} = "{uri}";' for prefix, uri in escaped.items()]
    return _behind(source, last, "".join(lines))


def _declaring(site: Site, functions: Sequence[str], homes: Sequence[Unit]) -> Edit:
    """Behind the functions that they come from, or else before the code that calls them."""
    source, unit = site.code.source, site.code.unit
    units, text = source.parsed.units, "\n\n".join(functions)
    earlier = [each for each in units if each in homes] or units[: units.index(unit)]
    if earlier:
        return _behind(source, earlier[-1], f"\n\n{text}")
    heads = [c.end for c in unit.comments if c.end <= unit.tree.start and is_module_wide(unit, c)]
    return insertion(heads[-1], f"\n\n{text}") if heads else insertion(0, f"{text}\n\n")


def _behind(source: Source, unit: Unit, text: str) -> Edit:
    return insertion(source.start_of(unit) + len(unit.text), text)

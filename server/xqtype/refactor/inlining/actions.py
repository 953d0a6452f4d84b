"""What structural inlining offers at a place."""

from collections.abc import Iterator

from xqtype.core import nodes as core
from xqtype.core.declarations import FunctionDeclaration
from xqtype.refactor.action import Action, ActionKind, RefusalError
from xqtype.refactor.code import Code
from xqtype.refactor.inlining.calls import CallInlining, inlinable_callee
from xqtype.refactor.inlining.family import CallGraph
from xqtype.refactor.inlining.navigation import Navigation
from xqtype.refactor.inlining.removal import names_of, removing, unused
from xqtype.refactor.inlining.site import Site
from xqtype.refactor.source import Function, Selection


def actions(selection: Selection) -> Iterator[Action]:
    code = Code(selection.source, selection.unit)
    yield from _on_call(selection, code)
    yield from _on_double_slash(selection, code)
    yield from _on_declaration(selection, code)


def _on_call(selection: Selection, code: Code) -> Iterator[Action]:
    graph = CallGraph()
    touched = filter(None, [selection.innermost("function_call", "arrow_expr")])
    around = (each for each in reversed(selection.path) if each.kind == "function_call")
    for tree in dict.fromkeys([*touched, *around]):
        expr = code.expression_of(tree)
        site = expr and Site(code, expr, tree)
        if site and tree.name and (function := inlinable_callee(site, graph)):
            yield from _inlinings(f"Inline {tree.name.text}", site, function, graph)
            return


def _inlinings(title: str, site: Site, function: Function, graph: CallGraph) -> Iterator[Action]:
    try:
        inlining = CallInlining(site, function, graph)
    except RefusalError as refusal:
        yield Action(f"{title} for its input type", ActionKind.INLINE, None, str(refusal))
        return
    title, source = f"{title} for {inlining.basis}", site.code.source
    yield Action(title, ActionKind.INLINE, inlining.edits)
    if units := unused(source, inlining.originals, gone=site):
        yield Action(
            f"{title}, and remove {_listed(names_of(source, units))}",
            ActionKind.INLINE,
            lambda: removing(source, units, inlining.edits(replaces_originals=True)),
        )


def _on_double_slash(selection: Selection, code: Code) -> Iterator[Action]:
    start, end = selection.span
    for tree in reversed(code.trees_around(start)):
        slashes = tree.token("//")
        is_whole = (start, end) == (tree.start, tree.end)
        is_on_step = slashes and slashes.start <= start <= end <= tree.end
        if slashes and (is_whole or is_on_step) and (expr := code.expression_of(tree)):
            if isinstance(expr, core.Path):
                yield _navigation(Site(code, expr, tree))
            return


def _navigation(site: Site) -> Action:
    try:
        navigation = Navigation(site)
    except RefusalError as refusal:
        return Action("Turn // into child paths", ActionKind.INLINE, None, str(refusal))
    title = f"Turn {navigation.written} into the child paths of {navigation.basis}"
    return Action(title, ActionKind.INLINE, navigation.edits)


def _on_declaration(selection: Selection, code: Code) -> Iterator[Action]:
    source, declaration = selection.source, code.lowered.declaration
    if not isinstance(declaration, FunctionDeclaration):
        return
    if not selection.unit.tree.start <= selection.span.start <= declaration.name_span.end:
        return
    cycle = CallGraph().cycle(Function(source, selection.unit, declaration))
    if units := unused(source, cycle):
        title = f"Remove {_listed(names_of(source, units))}, which nothing else calls"
        yield Action(title, ActionKind.REWRITE, lambda: removing(source, units))


def _listed(names: list[str]) -> str:
    if len(names) > 2:
        return f"{names[0]} and its {len(names) - 1} helpers"
    return " and ".join(names)

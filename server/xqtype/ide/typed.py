"""Finds the piece of code whose type belongs to a place."""

from collections.abc import Sequence
from dataclasses import dataclass

from xqtype.core import nodes
from xqtype.core.declarations import FunctionDeclaration, VariableDeclaration
from xqtype.core.nodes import Clause, Expr, Variable
from xqtype.core.walk import descendants
from xqtype.infer.facts import Inference
from xqtype.infer.program import System
from xqtype.syntax.tree import Span
from xqtype.syntax.unit import Unit
from xqtype.types.model import Type
from xqtype.types.subtyping import equivalent
from xqtype.workspace.module import Module

Site = Expr | Variable | Clause


@dataclass(frozen=True, slots=True)
class Typed:
    """A piece of a unit, with its type in each system that was asked for."""

    site: Site | None
    """None for the declaration as a whole."""
    span: Span
    types: dict[System, Type]
    widened: bool


def typed_at(module: Module, unit: Unit, span: Span, systems: Sequence[System]) -> Typed | None:
    """The smallest piece of code around a span of a unit that has a type."""
    inferences = {system: found for system in systems if (found := module.inference(unit, system))}
    if len(inferences) < len(systems):
        return None
    widened = any(each.widened for each in inferences.values())
    site = _site_at(span, inferences[systems[0]])
    if site is not None:
        types = {system: i.types[site] for system, i in inferences.items() if site in i.types}
        return Typed(site, _extent(site, inferences[systems[0]]), types, widened)
    declaration = module.lowered(unit).declaration
    if isinstance(declaration, FunctionDeclaration | VariableDeclaration):
        results = {system: each.result for system, each in inferences.items()}
        return Typed(None, declaration.name_span, results, widened)
    return None


def agree(typed: Typed) -> bool:
    first, *others = typed.types.values()
    return all(other is first or equivalent(first, other) for other in others)


def _site_at(span: Span, inference: Inference) -> Site | None:
    start, end = span  # A huge body has too many sites to call `covers` for each.
    around = [site for site in inference.types if site.span[0] <= start and end <= site.span[1]]
    around.sort(key=lambda site: site.span.end - site.span.start)
    if not around:
        return None
    # Of expressions with one span, the inner is the author's and the rest come from lowering.
    rivals = [site for site in around if site.span == around[0].span]
    site = min(rivals, key=_depth_below) if len(rivals) > 1 else rivals[0]
    if isinstance(site, Clause) and not isinstance(site, nodes.For):
        return next((each for each in around if isinstance(each, nodes.Flwor)), site)
    if isinstance(site, nodes.Literal):
        lookups = (each for each in around if isinstance(each, nodes.Lookup) and each.key is site)
        return next((each for each in lookups if each.span.end == site.span.end), site)
    return _path_up_to(site, around) if isinstance(site, nodes.Step) else site


def _extent(site: Site, inference: Inference) -> Span:
    """A `for` has the type of the whole iteration, which goes on to the end of its FLWOR."""
    if not isinstance(site, Clause):
        return site.span
    holders = (each for each in inference.types if type(each) is nodes.Flwor)
    ends = (each.span.end for each in holders if site in each.clauses)
    return Span(site.span.start, next(ends, site.span.end))


def _depth_below(site: Site) -> int:
    return sum(1 for _ in descendants(site)) if isinstance(site, Expr) else 0


def _path_up_to(step: nodes.Step, around: list[Site]) -> Site:
    """A step stands for all that its path has selected by then, not for one node's share."""
    paths = (each for each in around if isinstance(each, nodes.Path) and each.right is step)
    return next(paths, step)

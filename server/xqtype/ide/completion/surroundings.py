"""The context item and the local variables at the cursor, as inference sees them there.

An expression that names them all is put in place of the word. So scopes and narrowing follow the
checker's own rules, and none of those is written a second time.
"""

from dataclasses import dataclass, field
from itertools import pairwise

from xqtype.core import nodes
from xqtype.core.lowering.branches import ERROR_VARIABLES
from xqtype.ide.unfinished import Unfinished
from xqtype.infer.facts import Inference
from xqtype.syntax.tree import NAME_KINDS
from xqtype.types.algebra import prime
from xqtype.types.common import NODE
from xqtype.types.matching import matching
from xqtype.types.model import NONE, Type
from xqtype.types.printing import show_name


@dataclass(frozen=True, slots=True)
class Surroundings:
    focus: Type | None = None
    variables: dict[str, Type] = field(default_factory=dict)
    """As written, with the `$`. The one that was bound last comes first."""


def surroundings(
    code: Unfinished, back: int = 0, lead: str = "", with_variables: bool = True
) -> Surroundings:
    """What holds if the last `back` tokens give way to `lead` and then any expression."""
    start = (code.history[-back].token if back else code.word).start + len(lead)
    names = _variable_names(code) if with_variables else []
    probe = f"({''.join(f'{name},' for name in names)}.)"
    inference = code.infer(back, lead + probe)
    if inference is None:
        return Surroundings()
    uses = [s for s in inference.types if type(s) is nodes.Local and s.span.start > start]
    variables = {
        probe[use.span.start - start : use.span.end - start]: inference.types[use]
        for use in sorted(uses, key=lambda use: -use.variable.span.start)
    }
    return Surroundings(_focus(inference, start + len(probe) - len(".)")), variables)


def _variable_names(code: Unfinished) -> list[str]:
    tokens = [each.token for each in code.history]
    names = [
        f"${name.text}"
        for dollar, name in pairwise(tokens)
        if dollar.kind == "$" and name.kind in NAME_KINDS and name.text
    ]
    if any(each.kind == "catch" for each in tokens):
        names += [f"${show_name(each, code.module.context.prefixes)}" for each in ERROR_VARIABLES]
    return list(dict.fromkeys(names))


def _focus(inference: Inference, offset: int) -> Type | None:
    """Code that no item reaches is typed with the focus around it, which is not its own."""
    dead, focus = {each.step for each in inference.dead_steps}, None
    for site, type_ in inference.types.items():
        if not site.span.start <= offset < site.span.end:
            continue
        match site:
            case nodes.ContextItem(span) if span.start == offset:
                focus = type_
            case nodes.Path(_, source) if source.span.end < offset:
                if matching(prime(inference.types[source]), NODE) is NONE:
                    return NONE
            case nodes.SimpleMap(_, source) | nodes.Filter(_, source) if source.span.end < offset:
                if inference.types[source].high == 0:
                    return NONE
            case nodes.Step() if site in dead:
                return NONE
    return focus

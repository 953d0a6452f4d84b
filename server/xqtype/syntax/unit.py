"""Reads one unit: a declaration of the prolog, or the query body."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import repeat

from xqtype.syntax.boundaries import RunawayWatch, end_of_broken_unit, end_of_declaration
from xqtype.syntax.constraints import CONSTRAINED_KINDS, forbidden_characters, violations
from xqtype.syntax.driver import shared_driver
from xqtype.syntax.lexer import Lexer
from xqtype.syntax.limits import (
    MAX_ERRORS_IN_A_UNIT,
    MAX_NESTING,
    TOKENS_BETWEEN_CHECKPOINTS,
    Checkpoint,
    NestingError,
    carry_on,
)
from xqtype.syntax.recovery import Recovery
from xqtype.syntax.tree import Node, ParseError, Span, Token, Tree
from xqtype.syntax.vendors import VENDOR_KINDS, VendorSyntax, vendor_syntax

_INSPECTED_KINDS = CONSTRAINED_KINDS | VENDOR_KINDS


@dataclass(frozen=True, eq=False)
class Unit:
    """A declaration or the query body, with the comments and white space before it.

    Every offset in it counts from the start of its own text. Its tree is of kind `blank` when it
    holds nothing but comments and white space, or is past a limit.
    """

    text: str
    tree: Node = field(repr=False)
    errors: tuple[ParseError, ...] = ()
    comments: tuple[Span, ...] = ()
    vendor_syntax: tuple[VendorSyntax, ...] = ()
    # The text that recovery was given, if it was needed. It may reach past the unit's own.
    recovered_from: str | None = field(default=None, repr=False)

    @property
    def is_faulty(self) -> bool:
        """Recovery finds no error in a unit whose only fault is what follows it."""
        return bool(self.errors or self.recovered_from)

    @property
    def key(self) -> tuple[str, bool]:
        """All that the unit was made from."""
        return (self.recovered_from, False) if self.recovered_from else (self.text, True)


Known = Mapping[tuple[str, bool], Unit]


class UnitReader:
    """Reads the units of one text. If the checkpoint raises, a later try keeps those it has."""

    def __init__(self, text: str, checkpoint: Checkpoint = carry_on) -> None:
        self.text = text
        self._checkpoint = checkpoint
        self._finished: dict[int, Unit] = {}

    def unit_at(self, start: int, known: Known) -> Unit:
        if start not in self._finished:
            self._finished[start] = read_unit(self.text, start, known, self._checkpoint)
        return self._finished[start]


def read_unit(text: str, start: int, known: Known, checkpoint: Checkpoint = carry_on) -> Unit:
    """The unit that begins at `start`. If an equal one is known, that very object."""
    lexer = Lexer(text, start)
    if root := parse_strictly(lexer, "unit", checkpoint):
        own = text[start : end_of_declaration(text, start + root.end)]
        return known.get((own, True)) or _unit(own, root, [], lexer)
    source = text[start : end_of_broken_unit(text, start)]
    return known.get((source, False)) or _recover(source, checkpoint)


def skipped_unit(text: str, error: ParseError) -> Unit:
    return Unit(text, Node("blank", (), 0, 0), (error,), recovered_from=text)


def parse_strictly(lexer: Lexer, symbol: str, checkpoint: Checkpoint = carry_on) -> Node | None:
    """The node of a start symbol, or None at the first error."""
    driver = shared_driver()
    watch = RunawayWatch(lexer.text, lexer.base)
    next_token, feed, actions, watched = lexer.token, driver.feed, driver.actions, watch.KINDS
    stack, position = driver.start(symbol), 0
    while True:
        checkpoint()
        for _ in repeat(None, TOKENS_BETWEEN_CHECKPOINTS):
            token = next_token(stack, position)
            after = feed(stack, token)
            if after is None or after[3] > MAX_NESTING:
                return None
            if token.kind in watched and watch.has_run_away(stack, token):
                return None
            if not actions[after[0]]:
                return driver.result(after)
            stack, position = after, token.end


def _recover(source: str, checkpoint: Checkpoint) -> Unit:
    recovery = Recovery(source, checkpoint)
    try:
        root = recovery.parse("unit")
    except NestingError as nesting:
        return skipped_unit(source, nesting.error)
    own = source[: end_of_declaration(source, root.end)]
    # A token that was in error may reach further than the unit, if a repair had it read anew.
    errors = [replace(error, end=min(error.end, len(own))) for error in recovery.errors]
    return _unit(own, root, errors, recovery.lexer, source)


def _unit(
    text: str, root: Node, errors: list[ParseError], lexer: Lexer, source: str | None = None
) -> Unit:
    tree = root.children[0]
    if isinstance(tree, Token):
        tree = Node("blank", (), len(text), len(text))
    vendor: list[VendorSyntax] = []
    for part in tree.find_all(_INSPECTED_KINDS):
        for finding in violations(part) if part.kind in CONSTRAINED_KINDS else vendor_syntax(part):
            if isinstance(finding, ParseError):
                errors.append(finding)
                if len(errors) >= MAX_ERRORS_IN_A_UNIT:
                    break
            elif not source or _is_as_written(finding, part):
                vendor.append(finding)
    errors.sort(key=lambda error: error.start)
    return Unit(
        text,
        tree,
        tuple(errors[:MAX_ERRORS_IN_A_UNIT] or forbidden_characters(text)),
        _comments(lexer, root.end, len(text)),
        tuple(vendor),
        source,
    )


def _is_as_written(use: VendorSyntax, part: Tree) -> bool:
    """Whether vendor syntax in a broken unit is the author's, rather than made by recovery."""
    tokens = part.tokens() if isinstance(part, Node) else ()
    return use.extension.telling and not any(token.missing for token in tokens)


def _comments(lexer: Lexer, code_end: int, end: int) -> tuple[Span, ...]:
    if code_end < end:
        lexer.token(shared_driver().start("unit"), code_end)  # passes those that finish the line
    return tuple(Span(*span) for span in sorted(lexer.comments.items()) if span[1] <= end)

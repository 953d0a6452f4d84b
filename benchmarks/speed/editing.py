"""What an author does to a module in an editor, and how long each answer takes."""

import re
from dataclasses import dataclass
from pathlib import Path
from statistics import median, quantiles

from benchmarks.speed.client import Client
from xqtype.core.header import read_header
from xqtype.syntax.module import parse
from xqtype.workspace.preview import LARGE_UNIT

_PLACES = 10
_PROBES = 100
_OPENINGS = 7
"""Each in a new server. The best counts, as it does for the peers."""
IN_A_BODY = "let $_ := 42 return "
_NEW_FUNCTION = """
declare function PREFIX:newly-typed($books as element()*, $year as xs:integer) as element()* {
  (: The recent ones, by title. :)
  for $book in $books[@year > $year]
  let $title := concat("Title: ", $book/title[1])
  order by $title
  return <li class="book">{ if ($book/@isbn) then <b>{ $title }</b> else $title }{
    PREFIX:newly-typed($book/volume, $year)
  }</li>
};
"""
_COMPLETION_POINT = re.compile(r"\$|\w/(?=[\w@*])|\b\w+:(?=[\w-]+\()")


@dataclass(frozen=True)
class Latencies:
    """In seconds."""

    opening: float
    keystroke: float
    new_function: float
    hover: float
    completion: float
    whole_check: float | None
    """For a keystroke in a large declaration, whose first diagnostics are only a preview."""


def measure(path: Path, text, clock):
    openings = []
    for _ in range(_OPENINGS - 1):
        with Client(path.parent, clock) as client:
            openings.append(client.open(path, text))
    with Client(path.parent, clock) as client:
        openings.append(client.open(path, text))
        names = [found.end() for found in re.finditer(r"\$\w|\w(?=\w\()", text)]
        points = [found.end() for found in _COMPLETION_POINT.finditer(text)]
        hovers = [client.ask("hover", at) for at in spread(names, _PROBES)]
        completions = [client.ask("completion", at) for at in spread(points, _PROBES)]
        keystrokes = [
            seconds
            for at in spread(body_starts(text), _PLACES)
            for seconds in type_and_erase(client, at, IN_A_BODY)
        ]
        whole_check = _whole_check(client)
        new_function = type_out(client, *_new_function(text))
    return Latencies(
        min(openings),
        median(keystrokes),
        _p95(new_function),
        _p95(hovers),
        _p95(completions),
        whole_check,
    )


def _whole_check(client):
    parsed = parse(client.text)
    largest = max(parsed.units, key=lambda unit: len(unit.text))
    if len(largest.text) < LARGE_UNIT:
        return None
    at = parsed.starts[parsed.units.index(largest)] + largest.tree.children[-1].start
    typed = [(at, at, " "), (at, at + 1, "")] * 2
    return median(client.replace(*each) + client.ask("diagnostic", 0) for each in typed)


def type_out(client, at, typed):
    return [client.replace(place, place, key) for place, key in enumerate(typed, at)]


def type_and_erase(client, at, typed):
    """Most of the states on the way are broken."""
    times = type_out(client, at, typed)
    return times + [client.replace(end - 1, end, "") for end in range(at + len(typed), at, -1)]


def body_starts(text):
    """Where the code of each function begins, or else each `let` or `for` of the query."""
    parsed = parse(text)
    units = list(zip(parsed.starts, parsed.units, strict=True))
    in_functions = [
        start + body.children[1].start
        for start, unit in units
        if unit.tree.kind == "function_decl" and (body := unit.tree.node("enclosed_expr"))
    ]
    return in_functions or [found.start() for found in re.finditer(r"\b(?:let|for) \$|\A", text)]


def spread(places, count):
    return [places[(2 * n + 1) * len(places) // (2 * count)] for n in range(count) if places]


def _new_function(text):
    """Where to type it, among the others, and what to type."""
    parsed = parse(text)
    kinds = ("function_decl", "query_body")
    starts = [at for at, u in zip(parsed.starts, parsed.units, strict=True) if u.tree.kind in kinds]
    namespace = read_header(parsed.units, "w3c").target_namespace
    prefix = f"Q{{{namespace}}}" if namespace else "local:"
    return next(iter(spread(starts, 1)), len(text)), _NEW_FUNCTION.replace("PREFIX:", prefix)


def _p95(times):
    return quantiles(times, n=20)[-1] if times else 0.0

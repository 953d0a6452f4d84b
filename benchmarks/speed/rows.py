"""The requirements, each as a row that sets a measure against its base."""

from dataclasses import dataclass
from pathlib import Path

from benchmarks.speed import commands, editing, memory, peers, systems
from benchmarks.speed.workloads import main_module, query_body
from xqtype.infer.program import System
from xqtype.workspace.files import read_file

FUNCTIONS = 500
_FILES = 20
_MOST_MEGABYTES = 400
_FLAT = 1.1


@dataclass(frozen=True)
class Row:
    """Without a base or a limit there is nothing to hold."""

    label: str
    value: float
    base: float | None = None
    base_name: str = ""
    limit: float | None = None
    unit: str = "ms"

    @property
    def holds(self):
        return self.value / self.base <= self.limit if self.base and self.limit else None

    def __str__(self):
        text = f"  {self.label:44}{self._amount(self.value)}"
        if self.base:
            text += f"  {self.base_name:16}{self._amount(self.base)}{self.value / self.base:8.3f}×"
        if self.holds is not None:
            text += f"  at most {self.limit:<5}{'holds' if self.holds else 'FAILS'}"
        return text

    def _amount(self, value):
        return f"{value * 1000 if self.unit == 'ms' else value:9.1f} {self.unit}"


@dataclass(frozen=True)
class Bench:
    """Each method yields lines of the report: rows, and text between them."""

    folder: Path
    clock: object
    node_modules: Path

    def generated(self, name, text):
        path = self.folder / name / f"{name}.xq"
        path.parent.mkdir()
        path.write_text(text)
        return path

    def editing(self):
        large = yield from self.file(self.generated("functions", main_module(FUNCTIONS)))
        path = self.generated("tenth", main_module(FUNCTIONS // 10))
        small = editing.measure(path, path.read_text(), self.clock)
        yield Row("Keystroke, median", large.keystroke, small.keystroke, "a tenth the size", 2)

    def body(self):
        yield from self.file(self.generated("body", query_body(FUNCTIONS)))

    def file(self, path):
        text = read_file(path).text
        yield f"{path.name}, {len(text.splitlines()):,} lines"
        saxon = yield from _peer(lambda: peers.saxon_compile(path, text, self.clock))
        xqlint = yield from _peer(lambda: peers.xqlint_lint(path, self.clock, self.node_modules))
        ours = editing.measure(path, text, self.clock)
        for label, value, base, base_name, limit in [
            ("Keystroke to diagnostics, median", ours.keystroke, saxon, "Saxon", 0.1),
            ("Typing a new function, 95th percentile", ours.new_function, saxon, "Saxon", 0.25),
            ("Opening, to full diagnostics", ours.opening, saxon, "Saxon", 4),
            ("Opening, to full diagnostics", ours.opening, xqlint, "xqlint", 1),
            ("Hover, 95th percentile", ours.hover, saxon, "Saxon", 0.05),
            ("Completion, 95th percentile", ours.completion, saxon, "Saxon", 0.05),
        ]:
            if base or base_name == "Saxon":
                yield Row(label, value, base, base_name, limit)
        if ours.whole_check:
            yield Row("Whole check of the largest declaration", ours.whole_check, saxon, "Saxon")
        return ours

    def startup(self):
        yield "xqtype check of a one-line file"
        lark, first, later = commands.startup(self.folder, self.clock)
        yield Row("First run after installing", first, lark, "import lark", 5)
        yield Row("Later runs, median", later, lark, "import lark", 5)

    def project(self):
        yield f"xqtype check of {10 * _FILES} files"
        small, large = (commands.project(self.folder, n, self.clock) for n in (_FILES, 10 * _FILES))
        yield Row("Time", large.seconds, small.seconds, f"{_FILES} files", 11)
        yield Row("Peak memory", large.megabytes, small.megabytes, f"{_FILES} files", 11, "MB")

    def memory(self):
        yield "The server's memory"
        indexed, warm, edited = memory.measure(self.folder, self.clock)
        yield Row(f"With {memory.LINES:,} lines indexed", indexed, _MOST_MEGABYTES, "cap", 1, "MB")
        early = f"after {memory.WARM_EDITS:,}"
        yield Row(f"After {memory.EDITS:,} edits", edited, warm, early, _FLAT, "MB")

    def systems(self):
        yield "The type systems on XMark"
        choices = [(System.W3C,), (System.W3C, System.MUXQ), (System.MUXQ,), (System.HYBRID,)]
        w3c, both, muxq, hybrid = systems.measure(*choices, clock=self.clock)
        yield Row("Both systems, from text to types", both.whole, w3c.whole, "W3C alone", 1.5)
        yield Row("Both systems, inference only", both.typing, w3c.typing, "W3C alone", 1.5)
        yield Row("Hybrid, inference only", hybrid.typing, muxq.typing, "μXQ+")


def _peer(measure):
    try:
        return measure()
    except peers.PeerError as error:
        yield f"  ({error})"
        return None

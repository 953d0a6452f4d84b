"""The one pass over a document.

A start tag is written as soon as something inside may be kept, and taken back at the end tag if
nothing was. The handlers run for every element, so they are closures that do very little.
"""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from xml.parsers import expat
from xml.parsers.expat import XMLParserType

from xqtype.analysis.footprint.shapes import Label, any_meet
from xqtype.analysis.pruning import markup
from xqtype.analysis.pruning.automaton import Fate, NotAllowedError, State
from xqtype.analysis.pruning.markup import FIRM, SELF_CLOSING, TENTATIVE
from xqtype.analysis.pruning.reading import DocumentError, ill_formed
from xqtype.types.model import Kind
from xqtype.types.names import NameTest


def pruned(chunks: Iterable[bytes], top: State, file: Path, schema: str) -> Iterator[bytes]:
    """Both are in UTF-8. `file` and `schema` are the names for messages."""
    parser = expat.ParserCreate("utf-8", markup.SEPARATOR)
    parser.namespace_prefixes = parser.buffer_text = True
    pieces: list[str] = []
    depth = _install_handlers(parser, top, pieces)

    def refuse_entity(_: object, __: object, name: str | None, ___: object) -> int:
        message = f"the entity &{name}; is external, and is never fetched"
        raise DocumentError(message, file, parser.CurrentLineNumber)

    parser.ExternalEntityRefHandler = refuse_entity
    try:
        for chunk in chunks:
            parser.Parse(chunk)
            # The start tags of the open elements may yet be taken back.
            settled = max(len(pieces) - depth() - 1, 0)
            yield markup.encoded(pieces[:settled])
            del pieces[:settled]
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        raise ill_formed(error, file) from None
    except NotAllowedError as error:
        raise DocumentError(f"{schema} does not allow {error}", file, error.line) from None
    yield markup.encoded(pieces) + b"\n"


def _install_handlers(parser: XMLParserType, state: State, pieces: list[str]) -> Callable[[], int]:
    """Returns a function that says how many elements are open."""
    stack: list[State] = []
    push, pop, emit = stack.append, stack.pop, pieces.append
    declarations: list[str] = []

    def on_start(name: str, attributes: dict[str, str]) -> None:
        nonlocal state
        push(state)
        try:
            state = state[name]
            if declarations or (attributes and not state.ignored.issuperset(attributes)):
                if tag := _start_tag(state, declarations, attributes):
                    emit(tag)
            elif state.start:
                emit(state.start)
        except NotAllowedError as error:
            error.line = parser.CurrentLineNumber
            raise
        if state.toggles_text:
            parser.CharacterDataHandler = emit if state.keeps_text else None

    def on_end(_: str) -> None:
        nonlocal state
        if state.start:
            last = pieces[-1][-1]
            if last == TENTATIVE:
                del pieces[-1]
            elif last == FIRM:
                pieces[-1] = pieces[-1][:-1] + SELF_CLOSING
            else:
                emit(state.end)
            if state.toggles_text:
                parser.CharacterDataHandler = None if state.keeps_text else emit
        state = pop()

    def on_namespace(prefix: str | None, uri: str | None) -> None:
        declarations.append(markup.attribute(f"xmlns:{prefix}" if prefix else "xmlns", uri or ""))

    def on_leaf(label: Label, whole: str, shell: str) -> None:
        if any_meet([label], state.keeps):
            emit(markup.verbatim(whole))
        elif state.keeps_text and stack:
            emit(markup.verbatim(shell))

    def on_instruction(target: str, data: str) -> None:
        label = Label(Kind.INSTRUCTION, NameTest(None, target))
        on_leaf(label, f"<?{target} {data}?>", f"<?{target}?>")

    parser.StartElementHandler = on_start
    parser.EndElementHandler = on_end
    parser.StartNamespaceDeclHandler = on_namespace
    parser.CommentHandler = lambda text: on_leaf(Label(Kind.COMMENT), f"<!--{text}-->", "<!---->")
    parser.ProcessingInstructionHandler = on_instruction
    return stack.__len__


def _start_tag(state: State, declarations: list[str], attributes: dict[str, str]) -> str:
    tag, close = state.start[:-1] + "".join(declarations), state.start[-1:]
    declarations.clear()
    for name, value in attributes.items():
        fate, written = state.attribute(name)
        if fate is not Fate.DROPPED:
            tag += markup.attribute(written, value)
            close = FIRM if fate is Fate.KEPT else close
    return tag + close if state.start else ""

"""What comes before the root element, in the input and in the output.

The input's DTD is read once, here. The main pass gets it as one flat internal subset, so it opens
no file, and an entity that nothing declares is an error even in an attribute.
"""

import re
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from pathlib import Path
from xml.parsers import expat

from xqtype.analysis.projection.doctype import HEADROOM, Doctype, DoctypeReader, quoted
from xqtype.analysis.projection.outline import Outline
from xqtype.analysis.pruning.reading import DocumentError, ill_formed
from xqtype.schema.errors import SchemaError
from xqtype.schema.scanning import EndOfPrologError, new_parser
from xqtype.types.names import QName

_DECLARATION = re.compile(rb"""(<\?xml\s+version\s*=\s*["']([\d.]+)["'][^>]*>)?""")
_TAG = re.compile(rb"<([^\s<>/]+)")
_PREDEFINED = ("lt", "gt", "amp", "quot", "apos")
_KEYS = ("ID", "IDREF", "IDREFS")


@dataclass
class Prolog:
    head: bytes
    """All that has been read of the document."""
    is_all: bool
    version: str
    doctype: Doctype
    leaves: list[str]
    """The comments and instructions."""
    root: str
    root_attributes: dict[str, str]
    root_line: int
    root_offset: int

    @property
    def root_name(self) -> QName:
        prefix, _, local = self.root.rpartition(":")
        return QName(self.root_attributes.get(f"xmlns:{prefix}" if prefix else "xmlns", ""), local)

    @property
    def schema_hints(self) -> tuple[Hashable, ...]:
        """All that it says about its schema."""
        doctype, attributes = self.doctype, self.root_attributes
        hints = (
            doctype.external,
            *doctype.elements.items(),
            *[each for each in self.leaves if each.startswith("<?xml-model ")],
            *[value for name, value in attributes.items() if name.endswith("chemaLocation")],
        )
        if not any(hints):
            return ()
        lists = [(name, *each.items()) for name, each in doctype.attributes.items()]
        return (*hints, *lists, *[each for each in attributes.items() if each[0][:5] == "xmlns"])

    def flattened(self, rest: Iterator[bytes]) -> Iterator[bytes]:
        """The whole document again, with every line where it was."""
        text = f"<!DOCTYPE _ [{''.join(_flat_declarations(self.doctype))}]>{''.join(self.leaves)}"
        text += "\n" * (self.root_line - 1 - text.count("\n"))
        return chain([text.encode(), self.head[self.root_offset :]], rest)

    def for_output(self, outline: Callable[[], Outline]) -> bytes:
        """Entities and defaults are written out, so little of the DTD is left to declare."""
        doctype, external = self.doctype, ""
        if doctype.external and not doctype.is_complete:
            public, system = doctype.external
            external = f' PUBLIC "{public}"' if public else " SYSTEM"
            external += f" '{system}'" if '"' in system else f' "{system}"'
        has_declarations = doctype.elements or doctype.attributes
        subset = "".join(self._still_needed(outline())) if has_declarations else ""
        text = f'<?xml version="{self.version}" encoding="UTF-8"?>\n'
        if subset or external:
            text += f"<!DOCTYPE {self.root}{external}" + (f" [\n{subset}]>\n" if subset else ">\n")
        return text.encode()

    def _still_needed(self, outline: Outline) -> Iterator[str]:
        for name, model in self.doctype.elements.items():
            if model.has_only_elements and self._may_hold(name) and outline.keeps_text(name):
                # Any such model tells an engine that the whitespace in here is no text.
                yield f"<!ELEMENT {name} (_)*>\n"
        for element, attributes in self.doctype.attributes.items():
            for name, (type_, *_) in attributes.items() if self._may_hold(element) else ():
                if type_ in _KEYS and outline.keeps_attribute(element, name):
                    yield f"<!ATTLIST {element} {name} {type_} #IMPLIED>\n"

    def _may_hold(self, element: str) -> bool:
        """A small document should not carry the declarations of a large DTD."""
        return not self.is_all or element.encode() in self._tags

    @cached_property
    def _tags(self) -> set[bytes]:
        entities = "".join(filter(None, self.doctype.entities.values()))
        return set(_TAG.findall(self.head + entities.encode()))


def read_prolog(chunks: Iterator[bytes], file: Path, stand_in: Path | None) -> Prolog:
    """Takes chunks until the root has started. `stand_in` is for a DTD that cannot be found."""
    parser = new_parser(namespaces=False)
    reader = DoctypeReader(parser, file, stand_in)
    head = bytearray(next(chunks, b""))
    declaration = _DECLARATION.match(bytes(head))
    assert declaration
    prolog = Prolog(
        b"", False, (declaration[2] or b"1.0").decode(), reader.doctype, [], "", {}, 0, 0
    )

    def on_leaf(text: str) -> None:
        if not reader.is_inside:
            prolog.leaves.append(text)

    def on_root(name: str, attributes: dict[str, str]) -> None:
        prolog.root, prolog.root_attributes = name, attributes
        prolog.root_line = parser.CurrentLineNumber
        prolog.root_offset = parser.CurrentByteIndex - len(HEADROOM)
        raise EndOfPrologError

    parser.CommentHandler = lambda text: on_leaf(f"<!--{text}-->")
    parser.ProcessingInstructionHandler = lambda target, data: on_leaf(f"<?{target} {data}?>")
    parser.StartElementHandler = on_root
    try:
        parser.Parse(declaration[0] + HEADROOM.encode() + head[declaration.end() :])
        for chunk in chunks:
            head += chunk
            parser.Parse(chunk)
        parser.Parse(b"", True)
    except EndOfPrologError:
        pass
    except expat.ExpatError as error:
        raise ill_formed(error, file) from None
    except SchemaError as error:
        raise (DocumentError(*error.args) if error.file == file else error) from None
    more = next(chunks, None)
    prolog.head, prolog.is_all = bytes(head) + (more or b""), more is None
    return prolog


def _flat_declarations(doctype: Doctype) -> Iterator[str]:
    for name, text in doctype.entities.items():
        if name not in _PREDEFINED:
            yield f"<!ENTITY {name} {f'SYSTEM {quoted(name)}' if text is None else quoted(text)}>"
    for element, attributes in doctype.attributes.items():
        for name, (type_, default, _) in attributes.items():
            # All other types have their spaces collapsed.
            type_ = type_ if type_ == "CDATA" else "NMTOKENS"
            use = "#IMPLIED" if default is None else quoted(default)
            yield f"<!ATTLIST {element} {name} {type_} {use}>"

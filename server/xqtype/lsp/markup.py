"""Documentation for an editor that may know no markup at all."""

from collections.abc import Iterable

from lsprotocol import types

from xqtype.ide.markup import Block
from xqtype.lsp.session import Session


def documentation(
    session: Session, blocks: Iterable[Block], capability: str
) -> types.MarkupContent | str:
    """A bare string, unless the editor lists some formats in this capability."""
    content = session.markup(blocks, capability)
    return content if session.supports(capability) else content.value

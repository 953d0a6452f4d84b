"""Definitions, references, highlights and document links."""

from lsprotocol import types

from xqtype.ide.cursor import Located, units_in
from xqtype.ide.definition import FileLine, definitions
from xqtype.ide.links import links_in
from xqtype.ide.references import references
from xqtype.lsp.server import Server
from xqtype.lsp.session import Session


def register(server: Server) -> None:
    server.answer(types.TEXT_DOCUMENT_DEFINITION, _definition)
    server.answer(types.TEXT_DOCUMENT_REFERENCES, _references)
    server.answer(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT, _highlights)
    server.answer(types.TEXT_DOCUMENT_DOCUMENT_LINK, _links, types.DocumentLinkOptions())


def _definition(
    session: Session, params: types.DefinitionParams
) -> list[types.Location] | list[types.LocationLink] | None:
    document, module = session.open(params.text_document.uri)
    found = definitions(module, document.offset(params.position))
    if found is None:
        return None
    locations = [_location(session, each) for each in found.places]
    if not session.supports("text_document.definition.link_support"):
        return locations
    origin = document.range(found.origin)
    return [types.LocationLink(each.uri, each.range, each.range, origin) for each in locations]


def _location(session: Session, place: Located | FileLine) -> types.Location:
    if isinstance(place, Located):
        return session.document_of(place.module).location(place.span)
    start = types.Position(max(place.line - 1, 0), 0)
    return types.Location(place.path.as_uri(), types.Range(start, start))


def _references(session: Session, params: types.ReferenceParams) -> list[types.Location]:
    document, module = session.open(params.text_document.uri)
    found = references(module, document.offset(params.position), session.index)
    documents = {each: session.document_of(each) for each in {use.module for use in found}}
    return [
        documents[each.module].location(each.span)
        for each in found
        if params.context.include_declaration or not each.is_declaration
    ]


def _highlights(
    session: Session, params: types.DocumentHighlightParams
) -> list[types.DocumentHighlight]:
    document, module = session.open(params.text_document.uri)
    kinds = {True: types.DocumentHighlightKind.Write, False: types.DocumentHighlightKind.Read}
    return [
        types.DocumentHighlight(document.range(each.span), kinds[each.is_declaration])
        for each in references(module, document.offset(params.position))
    ]


def _links(session: Session, params: types.DocumentLinkParams) -> list[types.DocumentLink]:
    document, module = session.open(params.text_document.uri)
    return [
        types.DocumentLink(document.range(each.span), each.path.as_uri())
        for unit, start in units_in(module)
        for each in links_in(module, unit, start)
    ]

"""Saxon says what a query returns."""

import json
from functools import cache

from saxonche import PySaxonApiError, PySaxonProcessor

FEATURE = "http://saxon.sf.net/feature/"
FAILED = "(an error)"

# An adaptive serialization shows namespaces, and where one text node ends and the next begins.
# An update may leave a document with no root or several, which only a fragment can be.
_SHOWN = """
try {{
  (if (starts-with(., '<?xml ')) then parse-xml(.) else parse-xml-fragment(.))
  ! string-join(({body}) ! serialize(., map {{ 'method': 'adaptive' }}), '|')
}} catch * {{ '{failed}' }}
"""
_DESCRIPTION = """
    declare variable $items external;
    string-join(
      for $item in $items
      return (
        serialize($item, map {"method": "adaptive"}),
        if ($item instance of node())
        then (path($item), string(count($items[. instance of node()][. is $item])))
        else string($item instance of xs:untypedAtomic)),
      " ")"""


def new_saxon():
    """It reads only files. By default Saxon fetches even the namespace of an import."""
    processor = PySaxonProcessor(license=False)
    processor.set_configuration_property(f"{FEATURE}allowedProtocols", "file")
    return processor


saxon = cache(new_saxon)


def on_each_text(prolog, expression, texts):
    """What an expression gives with each text as its context, by way of JSON, in one run."""
    query = saxon().new_xquery_processor()
    query.set_parameter("texts", saxon().make_string_value(json.dumps(texts)))
    text = (
        f"{prolog} declare variable $texts external; "
        f"serialize(array {{ parse-json($texts)?* ! ({expression}) }}, map {{ 'method': 'json' }})"
    )
    return json.loads(query.run_query_to_value(query_text=text).head.string_value)


def results(prolog, body, documents):
    """The query's result on each text. None if Saxon refuses to compile it."""
    try:
        return on_each_text(prolog, _SHOWN.format(body=body, failed=FAILED), documents)
    except PySaxonApiError:
        return None


def results_in_place(module, folder, *documents):
    """What a whole module gives on each text: every item with its place and type, or `error`."""
    return [_result_in_place(module, folder, each) for each in documents]


def _result_in_place(module, folder, document):
    query = saxon().new_xquery_processor()
    query.set_query_base_uri(folder.as_uri() + "/")
    query.set_context(xdm_item=saxon().parse_xml(xml_text=document))
    try:
        value = query.run_query_to_value(query_text=module)
    except PySaxonApiError as error:
        return f"error: {error}"
    if value is None or value.size == 0:
        return ""
    describer = saxon().new_xquery_processor()
    describer.set_parameter("items", value)
    return describer.run_query_to_value(query_text=_DESCRIPTION).head.string_value


def parsed(path):
    """The document in a file, with all that its DTD gives it."""
    return saxon().parse_xml(xml_file_name=str(path))


def result_on(query_file, document):
    """The result of a query file, with a parsed document as its context."""
    query = saxon().new_xquery_processor()
    query.set_context(xdm_item=document)
    query.set_property("!method", "adaptive")
    query.set_property("!item-separator", "|")
    return query.run_query_to_string(query_file=str(query_file))

"""Saxon says what a query returns, and BaseX what an update makes of a document."""

import json
import os
import shutil
import subprocess
from functools import cache

import pytest
from saxonche import PySaxonApiError, PySaxonProcessor

FAILED = "(an error)"

# An adaptive serialization shows namespaces, and where one text node ends and the next begins.
# An update may leave a document with no root or several, which only a fragment can be.
_SHOWN = """
try {{
  (if (starts-with(., '<?xml ')) then parse-xml(.) else parse-xml-fragment(.))
  ! string-join(({body}) ! serialize(., map {{ 'method': 'adaptive' }}), '|')
}} catch * {{ '{failed}' }}
"""
_APPLY = """
let $job := parse-json(file:read-text($input))
return serialize(array {
  for $case in $job?*
  let $code := $case?prolog || "declare variable $d external; copy $c := $d modify $c ! ("
    || $case?update || ") return $c"
  return array {
    for $text in $case?documents?*
    return try {
      serialize(xquery:eval($code, map { 'd': parse-xml($text) }), map { 'indent': 'no' })
    } catch * { false() }
  }
}, map { 'method': 'json' })
"""


@cache
def saxon():
    return PySaxonProcessor(license=False)


def results(prolog, body, documents):
    """The query's result on each text. None if Saxon refuses to compile it."""
    query = saxon().new_xquery_processor()
    query.set_parameter("texts", saxon().make_string_value(json.dumps(documents)))
    each = _SHOWN.format(body=body, failed=FAILED)
    text = (
        f"{prolog} declare variable $texts external; "
        f"serialize(array {{ parse-json($texts)?* ! ({each}) }}, map {{ 'method': 'json' }})"
    )
    try:
        return json.loads(query.run_query_to_value(query_text=text).head.string_value)
    except PySaxonApiError:
        return None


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


def updated(cases, folder):
    """For each (prolog, update, documents), the documents afterwards, or False where it fails.

    All in one run, since starting Java takes longer than thousands of updates.
    """
    if not shutil.which("basex"):
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("basex is not installed")
    job, script = folder / "job.json", folder / "apply.xq"
    keys = ("prolog", "update", "documents")
    job.write_text(json.dumps([dict(zip(keys, case, strict=True)) for case in cases]))
    script.write_text("declare variable $input external;" + _APPLY)
    java = f"-Dorg.basex.path={folder} -XX:TieredStopAtLevel=1 -XX:+UseSerialGC"
    run = subprocess.run(
        ["basex", "-w", f"-binput={job}", str(script)],
        capture_output=True,
        text=True,
        env=os.environ | {"JAVA_ARGS": java},
    )
    assert run.returncode == 0, run.stderr
    return json.loads(run.stdout)

"""BaseX says what an update makes of a document."""

import json
import os
import shutil
import subprocess

import pytest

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

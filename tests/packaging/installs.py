"""The product works when installed away from the checkout. `make test-install` runs this."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.support.data import PROJECT


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, check=False, timeout=600, **options)
    assert done.returncode == 0, done.stdout.decode() + done.stderr.decode()
    return done.stdout


def wheel(folder):
    run(sys.executable, "-m", "build", "--outdir", folder, PROJECT)
    return next(folder.glob("*.whl"))


def git_url(_):
    return f"git+{PROJECT.as_uri()}"


def framed(**message):
    body = json.dumps({"jsonrpc": "2.0", **message}).encode()
    return b"Content-Length: %d\r\n\r\n%s" % (len(body), body)


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_copy_works(tmp_path, source):
    run(sys.executable, "-m", "venv", tmp_path / "venv")
    run(tmp_path / "venv/bin/pip", "install", "--quiet", source(tmp_path / "dist"))
    examples = shutil.copytree(PROJECT / "examples", tmp_path / "examples")
    environment = {"PATH": os.environ["PATH"], "HOME": str(tmp_path)}

    def xqtype(*arguments, **options):
        command = tmp_path / "venv/bin/xqtype"
        return run(command, *arguments, cwd=examples, env=environment, **options)

    [types] = json.loads(xqtype("infer", "shelves.xq", "--format", "json"))
    assert types["muxq"] == "element(fiction), element(science), element(history)"
    findings = json.loads(xqtype("check", "--format", "json"))
    assert {"dead-path", "imprecise-for"} <= {each["code"] for each in findings}
    assert b"dead-path" in xqtype("explain", "dead-path")
    session = (
        framed(id=1, method="initialize", params={"capabilities": {}, "processId": None})
        + framed(id=2, method="shutdown")
        + framed(method="exit")
    )
    assert b'"hoverProvider": true' in xqtype("server", "--stdio", input=session)

"""The least that an editor does, over standard input and output, so that it adds little time."""

import json
import subprocess
import sys
from itertools import count
from pathlib import Path

from xqtype.syntax.lines import LineIndex

_CAPABILITIES = {
    "general": {"positionEncodings": ["utf-32"]},
    "window": {"workDoneProgress": True},
    "textDocument": {
        "publishDiagnostics": {"relatedInformation": True, "tagSupport": {"valueSet": [1]}},
        "hover": {"contentFormat": ["markdown"]},
        "completion": {"completionItem": {"snippetSupport": True}},
    },
}


class Client:
    """It has one document open at a time. Each method that talks returns the time it took."""

    def __init__(self, folder: Path, clock, before_start=None):
        command = [sys.executable, "-m", "xqtype", "server"]
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, preexec_fn=before_start
        )
        self._now = lambda: clock.of_process(self._process.pid)
        self._numbers = count(1)
        self._uri, self.text = None, ""
        self.answer = None
        """The last result, or the last diagnostics."""
        folders = [{"uri": folder.as_uri(), "name": folder.name}]
        self.request("initialize", {"capabilities": _CAPABILITIES, "workspaceFolders": folders})
        self._send({"method": "initialized", "params": {}})

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._process.kill()
        self._process.communicate()

    def megabytes(self):
        status = subprocess.check_output(["ps", "-o", "rss=", "-p", str(self._process.pid)])
        return int(status) * 1024 / 1e6

    def open(self, path: Path, text):
        self._uri, self.text = path.as_uri(), text
        item = {"languageId": "xquery", "text": text}
        return self._until_diagnostics("textDocument/didOpen", item, {})

    def replace(self, start, end, typed):
        place = {"start": self._position(start), "end": self._position(end)}
        self.text = self.text[:start] + typed + self.text[end:]
        changes = {"contentChanges": [{"range": place, "text": typed}]}
        return self._until_diagnostics("textDocument/didChange", {}, changes)

    def ask(self, method, offset):
        place = {"textDocument": {"uri": self._uri}, "position": self._position(offset)}
        return self.request(f"textDocument/{method}", place)

    def request(self, method, params):
        number = next(self._numbers)
        seconds, message = self._exchange(
            {"id": number, "method": method, "params": params},
            lambda message: message.get("id") == number and "method" not in message,
        )
        if "error" in message:
            raise RuntimeError(f"{method} failed: {message['error']['message']}")
        self.answer = message["result"]
        return seconds

    def _until_diagnostics(self, method, item, params):
        document = {"uri": self._uri, "version": next(self._numbers)}
        seconds, message = self._exchange(
            {"method": method, "params": {"textDocument": document | item, **params}},
            lambda message: document.items() <= (message.get("params") or {}).items(),
        )
        self.answer = message["params"]["diagnostics"]
        return seconds

    def _exchange(self, outgoing, is_reply):
        """The time runs until the last byte of the reply has been read."""
        start = self._now()
        self._send(outgoing)
        while True:
            body = self._receive()
            seconds, message = self._now() - start, json.loads(body)
            if is_reply(message):
                return seconds, message
            if "id" in message and "method" in message:
                self._send({"id": message["id"], "result": None})

    def _send(self, message):
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self._process.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self._process.stdin.flush()

    def _receive(self):
        stream = self._process.stdout
        headers = dict(line.split(b":", 1) for line in iter(lambda: stream.readline().strip(), b""))
        if not headers:
            raise RuntimeError("the server has ended")
        return stream.read(int(headers[b"Content-Length"]))

    def _position(self, offset):
        line, character = LineIndex(self.text[:offset]).position(offset)
        return {"line": line, "character": character}

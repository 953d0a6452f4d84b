"""Prints the parser's tokens for the W3C suites, by which the TextMate grammar is judged.

Each line is a JSON object with a query and its tokens, as `[offset, kind, parent's kind]`.
"""

import json

from tests.support.data import shared_data
from xqtype.syntax.module import parse
from xqtype.syntax.tree import Node


def tokens(module):
    for start, unit in zip(module.starts, module.units, strict=True):
        for comment in unit.comments:
            yield start + comment.end - 1, "COMMENT", ""
        for node in unit.tree.walk():
            for token in node.tokens() if isinstance(node, Node) else ():
                if token.text.strip():
                    yield start + token.end - len(token.text.lstrip()), token.kind, node.kind


def main():
    for suite in ("cases.jsonl", "update-cases.jsonl"):
        with shared_data("qt3", suite).open(encoding="utf-8") as lines:
            for case in map(json.loads, lines):
                module = parse(case["query"])
                if case["expect"] == "valid" and not module.all_errors():
                    print(json.dumps({"query": case["query"], "tokens": list(tokens(module))}))


if __name__ == "__main__":
    main()

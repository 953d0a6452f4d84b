"""Writes the rule reference: `python -m xqtype.checks.reference > docs/rules.md`."""

import sys

from xqtype.checks.registry import TOPICS, describe

_OPENING = """\
# Rules

An **error** means that the code fails whenever it is evaluated. A **warning** means that it is
almost surely not what was meant. With `--strict`, whatever may fail is an error.
`xqtype explain CODE` prints one entry of this page.

To silence a finding, write `(: xqtype: ignore[CODE] :)` on its line, or alone on the line above.
To change a rule for a project, set it to `off`, `hint`, `info`, `warning` or `error` under
`[rules]` in `xqtype.toml`.

This page is made from the files in `server/xqtype/checks/rules`, by
`python -m xqtype.checks.reference > docs/rules.md`.
"""


def reference() -> str:
    index = ["| Topic | Codes |", "|---|---|"]
    sections = []
    for topic, rules in TOPICS.items():
        links = ", ".join(f"[{rule.code}](#{rule.code.lower()})" for rule in rules)
        index.append(f"| {topic} | {links} |")
        sections += [f"## {topic}\n", *(describe(rule, "###") for rule in rules)]
    return "\n".join([_OPENING, *index, "", *sections])


if __name__ == "__main__":
    sys.stdout.buffer.write(reference().encode())

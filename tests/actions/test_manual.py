"""Each block with an `action` in the manual gives the block that follows it."""

import re

import pytest

from tests.support.actions import Assist
from tests.support.data import PROJECT

EXAMPLES = re.findall(
    r'```xquery action="(.*?)" (at|select)="(.*?)"\n(.*?)\n```\n```xquery result\n(.*?)\n```',
    (PROJECT / "docs" / "refactorings.md").read_text("utf-8"),
    re.DOTALL,
)


def test_the_examples_are_found():
    assert len(EXAMPLES) >= 5


@pytest.mark.parametrize(("title", "how", "place", "before", "after"), EXAMPLES)
def test_example(title, how, place, before, after):
    marked = f"$0{place}$0" if how == "select" else f"$0{place}"
    Assist(title).check(before.replace(place, marked, 1), after)

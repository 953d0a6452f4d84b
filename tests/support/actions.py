"""Runs an action on a text in which `$0` marks the cursor, or two of them a selection."""

from textwrap import dedent

import pytest

from tests.support.workspace import NOWHERE, module_of
from xqtype.ide.actions import offers
from xqtype.ide.index import Index
from xqtype.refactor.action import RefusalError
from xqtype.refactor.edits import apply_edits
from xqtype.syntax.tree import Span


def tidy(text):
    return dedent(text).strip() if text.startswith("\n") else text


class Assist:
    """The action whose title starts in some way. Keywords are the workspace's options."""

    def __init__(self, title):
        self._title = title

    def offers(self, marked, path=NOWHERE, **options):
        before, *selected, after = tidy(marked).split("$0")
        module = module_of("".join([before, *selected, after]), path, **options)
        span = Span(len(before), len(module.text) - len(after))
        index = Index(module.workspace, lambda _: list(module.workspace.files(path.parent)))
        listed = offers(module, span, index=None if path is NOWHERE else index)
        return [each for each in listed if each.action.title.startswith(self._title)]

    def result(self, marked, **options):
        [offer] = self.offers(marked, **options)
        return apply_edits(offer.module.text, offer.edits())

    def check(self, before, after, **options):
        result = self.result(before, **options)
        assert result == tidy(after), result

    def check_disabled(self, marked, reason, **options):
        [offer] = self.offers(marked, **options)
        assert reason in (offer.action.disabled or ""), offer.action

    def check_fails_recheck(self, marked, reason, **options):
        [offer] = self.offers(marked, **options)
        assert not offer.action.disabled
        with pytest.raises(RefusalError, match=reason):
            offer.edits()

    def check_not_offered(self, marked, **options):
        assert not self.offers(marked, **options)

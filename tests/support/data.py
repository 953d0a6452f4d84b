"""Finds the public test data, which lives outside the project."""

import os
from pathlib import Path

import pytest

PROJECT = Path(__file__).resolve().parents[2]
DATA = Path(os.environ.get("XQTYPE_TEST_DATA") or PROJECT.parent / "shared" / "data")


def shared_data(*parts):
    """The path of a public data file. Without the data the test skips, or fails under CI."""
    path = DATA.joinpath(*parts)
    if not path.exists():
        reason = f"{path} is missing: point XQTYPE_TEST_DATA at the public test data"
        if os.environ.get("CI") == "true":
            pytest.fail(reason)
        pytest.skip(reason)
    return path

"""Gives every test as much room to recurse as the commands have, and a cache of its own."""

import os
import resource
import sys
from contextlib import suppress

from tests.support.data import PROJECT
from xqtype.workspace.stack import RECURSION_LIMIT, STACK_BYTES

# The main thread's stack grows instead, because Saxon must stay on the thread that started it.
with suppress(ValueError, OSError):
    resource.setrlimit(
        resource.RLIMIT_STACK, (STACK_BYTES, resource.getrlimit(resource.RLIMIT_STACK)[1])
    )
sys.setrecursionlimit(RECURSION_LIMIT)

os.environ.setdefault("XQTYPE_CACHE_DIR", str(PROJECT / ".pytest_cache" / "xqtype"))

"""Gives every test as much room to recurse as the commands have."""

import resource
import sys
from contextlib import suppress

from xqtype.workspace.stack import RECURSION_LIMIT, STACK_BYTES

# The main thread's stack grows instead, because Saxon must stay on the thread that started it.
with suppress(ValueError, OSError):
    resource.setrlimit(
        resource.RLIMIT_STACK, (STACK_BYTES, resource.getrlimit(resource.RLIMIT_STACK)[1])
    )
sys.setrecursionlimit(RECURSION_LIMIT)

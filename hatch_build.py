"""Builds the parse table into the wheel, so that an installed xqtype never has to."""

import compileall
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class ParseTableHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._scratch = tempfile.TemporaryDirectory()
        sys.path.insert(0, str(Path(self.root, "server")))
        from xqtype.syntax import table
        from xqtype.syntax.resources import grammar_text

        grammar = grammar_text("xquery.lark")
        if version == "editable":  # a checkout's grammar changes, so its table is cached instead
            table.cached_table(grammar, table.CHECKOUT_CACHE)
            compileall.compile_dir(Path(self.root, "server"), quiet=2)
            return
        path = Path(self._scratch.name, table.SHIPPED_TABLE)
        table.write_table(table.build_table(grammar), path)
        build_data["force_include"][str(path)] = f"xqtype/grammars/{table.SHIPPED_TABLE}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()

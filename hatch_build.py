"""Builds the parse table into the wheel, so that an installed xqtype never has to."""

import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class ParseTableHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._scratch = tempfile.TemporaryDirectory()
        if version == "editable":  # a checkout's grammar changes, so its table is cached instead
            return
        sys.path.insert(0, str(Path(self.root, "server")))
        from xqtype.syntax.resources import grammar_text
        from xqtype.syntax.table import SHIPPED_TABLE, build_table, write_table

        path = Path(self._scratch.name, SHIPPED_TABLE)
        write_table(build_table(grammar_text("xquery.lark")), path)
        build_data["force_include"][str(path)] = f"xqtype/grammars/{SHIPPED_TABLE}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()

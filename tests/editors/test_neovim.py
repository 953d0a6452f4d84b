"""Runs the Lua scripts beside this file in real headless Neovim."""

import os
import shutil
import subprocess
import sysconfig
from pathlib import Path

from tests.support.data import PROJECT, shared_data
from tests.support.workspace import write_files


def run_in_neovim(script, folder):
    path = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
    here = Path(__file__).parent
    done = subprocess.run(
        [
            "nvim",
            "--headless",
            "--clean",
            "--cmd",
            f"set runtimepath^={PROJECT}",
            "-l",
            here / script,
        ],
        cwd=folder,
        env=os.environ | {"PATH": path, "LUA_PATH": f"{here}/?.lua", "XDG_STATE_HOME": str(folder)},
        capture_output=True,
        text=True,
        timeout=120,
        check=False,
    )
    assert done.returncode == 0, done.stderr


def test_xmark(tmp_path):
    for file in [
        shared_data("xmark", "auction.dtd"),
        *shared_data("xmark", "queries").glob("Q*.xq"),
    ]:
        shutil.copy(file, tmp_path)
    write_files(tmp_path, {"xqtype.toml": '[[schemas]]\nfile = "auction.dtd"'})
    run_in_neovim("xmark.lua", tmp_path)


def test_accents_and_emoji(tmp_path):
    run_in_neovim("unicode.lua", tmp_path)

"""Runs the Lua scripts beside this file in real headless Neovim."""

import os
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

from tests.support.data import PROJECT, shared_data
from tests.support.workspace import write_files

HERE = Path(__file__).parent
AS_PLUGIN = f"vim.opt.runtimepath:prepend([[{PROJECT}]])"
AS_COPY = "vim.lsp.enable(vim.lsp.config.xqtype.name)"


def neovim(folder, *arguments):
    path = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
    homes = {f"XDG_{kind}_HOME": str(folder) for kind in ("CONFIG", "DATA", "STATE")}
    done = subprocess.run(
        ["nvim", "--headless", *arguments],
        cwd=folder,
        env=os.environ | homes | {"PATH": path, "LUA_PATH": f"{HERE}/?.lua"},
        capture_output=True,
        text=True,
        timeout=300,
        check=False,
    )
    assert done.returncode == 0, done.stderr


def run_script(name, folder):
    neovim(folder, "--clean", "--cmd", f"lua {AS_PLUGIN}", "-l", HERE / name)


def test_xmark(tmp_path):
    for file in [
        shared_data("xmark", "auction.dtd"),
        *shared_data("xmark", "queries").glob("Q*.xq"),
    ]:
        shutil.copy(file, tmp_path)
    write_files(tmp_path, {"xqtype.toml": '[[schemas]]\nfile = "auction.dtd"'})
    run_script("xmark.lua", tmp_path)


def test_accents_and_emoji(tmp_path):
    run_script("unicode.lua", tmp_path)


@pytest.mark.parametrize(("init", "name"), [(AS_PLUGIN, "first.xqu"), (AS_COPY, "first.xqs")])
def test_the_file_on_the_command_line_is_checked(tmp_path, init, name):
    write_files(tmp_path, {"nvim/init.lua": init, name: "$unbound"})
    if init == AS_COPY:
        shutil.copytree(PROJECT / "lsp", tmp_path / "nvim/lsp")
    is_marked = "vim.wait(60000, function() return #vim.diagnostic.get(0) == 1 end)"
    neovim(tmp_path, name, "-c", f"lua vim.cmd({is_marked} and 'quit' or 'cquit')")

"""A file that appears whole or not at all."""

import gzip
import os
import secrets
import shutil
import tempfile
from collections.abc import Iterable
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import IO


def write_file(path: Path, blocks: Iterable[bytes]) -> None:
    """It is compressed if its name ends in `.gz`. Raises OSError."""
    compress = path.suffix.lower() == ".gz"
    if path.exists() and not path.is_file():  # A device or a pipe must not be replaced.
        with path.open("wb") as stream:
            return _write(stream, blocks, compress)
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f".xqtype-{secrets.token_hex(8)}.tmp")
    try:
        with _nameless_file(target.parent) as stream:
            _write(stream, blocks, compress)
            _give_name(stream, temporary)
        if target.exists():
            shutil.copymode(target, temporary)
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)
    return None


def _write(stream: IO[bytes], blocks: Iterable[bytes], compress: bool) -> None:
    with gzip.GzipFile("", "wb", 6, stream, mtime=0) if compress else nullcontext(stream) as sink:
        for block in blocks:
            sink.write(block)
    stream.flush()


def _nameless_file(folder: Path) -> IO[bytes]:
    """The system removes it if the process ends, however that happens."""
    with suppress(AttributeError, OSError):
        return open(os.open(folder, os.O_TMPFILE | os.O_RDWR, 0o666), "r+b")
    return tempfile.TemporaryFile(dir=folder)


def _give_name(stream: IO[bytes], path: Path) -> None:
    """Linux can link a nameless file into a folder. Elsewhere it has to be copied."""
    os.fsync(stream.fileno())
    with suppress(OSError, NotImplementedError):
        # Naming a folder's descriptor is what makes Python follow the link.
        return os.link(f"/proc/self/fd/{stream.fileno()}", path, src_dir_fd=stream.fileno())
    stream.seek(0)
    with path.open("xb") as copy:
        shutil.copyfileobj(stream, copy)
        copy.flush()
        return os.fsync(copy.fileno())

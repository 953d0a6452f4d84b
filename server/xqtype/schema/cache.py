"""Forms kept on disk as JSON. An entry holds while every file behind it is unchanged."""

import hashlib
import json
import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

from xqtype.schema.form import (
    AttributeRule,
    ContentRule,
    ElementRule,
    Form,
    NoteRow,
    TypeRule,
    WarningRow,
)
from xqtype.schema.sources import Sources, fingerprint

_MAX_ENTRIES = 200

Reader = Callable[[Sources], Form]


def cache_folder() -> Path:
    if folder := os.environ.get("XQTYPE_CACHE_DIR"):
        return Path(folder, "schemas")
    from platformdirs import user_cache_path

    return user_cache_path("xqtype") / "schemas"


def cached(request: object, catalogs: Sequence[Path], read: Reader) -> tuple[Form, list[Path]]:
    """The form that `read` gives, and the files behind it. `request` says what is being read."""
    key = json.dumps([_readers_version(), request, catalogs], default=str)
    entry = cache_folder() / f"{_digest(key.encode())}.json"
    if known := _load(entry):
        with suppress(OSError):
            os.utime(entry)  # The entries that were used longest ago are the first to go.
        return known
    sources = Sources(catalogs)
    form = read(sources)
    _store(entry, form, sources)
    return form, list(sources.fingerprints)


@cache
def _readers_version() -> str:
    """Changes with this package's code, so that no entry outlives the reader that wrote it."""
    modules = sorted(Path(__file__).parent.rglob("*.py"))
    return _digest(b"".join(module.read_bytes() for module in modules))


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _load(entry: Path) -> tuple[Form, list[Path]] | None:
    try:
        checksum, _, body = entry.read_bytes().partition(b"\n")
        if checksum.decode() != _digest(body):
            return None
        fingerprints, tables = json.loads(body)
        if any(fingerprint(Path(file)) != known for file, known in fingerprints.items()):
            return None
        return _with_named_rows(Form(*tables)), list(map(Path, fingerprints))
    except (OSError, ValueError, TypeError, AttributeError):
        return None


def _with_named_rows(form: Form) -> Form:
    return form._replace(
        elements=list(map(ElementRule._make, form.elements)),
        attributes=list(map(AttributeRule._make, form.attributes)),
        contents=list(map(ContentRule._make, form.contents)),
        types=list(map(TypeRule._make, form.types)),
        notes=list(map(NoteRow._make, form.notes)),
        warnings=list(map(WarningRow._make, form.warnings)),
    )


def _store(entry: Path, form: Form, sources: Sources) -> None:
    """A cache that cannot be written costs only time. The checksum exposes a torn write."""
    fingerprints = {str(file): known for file, known in sources.fingerprints.items()}
    body = json.dumps([fingerprints, form], separators=(",", ":")).encode()
    with suppress(OSError):
        entry.parent.mkdir(parents=True, exist_ok=True)
        entry.write_bytes(_digest(body).encode() + b"\n" + body)
        entries = list(entry.parent.glob("*.json"))
        if len(entries) > _MAX_ENTRIES:
            for stale in sorted(entries, key=os.path.getmtime)[: _MAX_ENTRIES // 2]:
                stale.unlink()

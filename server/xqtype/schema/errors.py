"""What can go wrong with a schema or a document."""

from pathlib import Path


class SchemaError(Exception):
    """A cause, with the file and line where they are known. Lines count from 1."""

    def __init__(self, message: str, file: Path | None = None, line: int | None = None) -> None:
        super().__init__(message, file, line)
        self.message = message
        self.file = file
        self.line = line

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line) if part)
        return f"{place}: {self.message}" if place else self.message

"""A dataclass that mypy keeps frozen. Freezing it at run time makes it thrice as slow to build."""

from dataclasses import dataclass
from typing import TypeVar, dataclass_transform

Class = TypeVar("Class")


@dataclass_transform(frozen_default=True, eq_default=False)
def immutable(cls: type[Class]) -> type[Class]:
    """Its objects are compared by identity."""
    return dataclass(slots=True, eq=False)(cls)

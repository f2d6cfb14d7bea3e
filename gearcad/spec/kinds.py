"""The model of each kind's design file."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from gearcad.spec.design_file import DesignFile
from gearcad.spec.keys import respelled
from gearcad.spec.spelling import proper


def kinds() -> tuple[str, ...]:
    # Imported late, since `solving` imports this package.
    from gearcad.solving import KINDS

    return KINDS


def file_model(kind: str) -> type[DesignFile]:
    return getattr(import_module(f"gearcad.kinds.{kind}"), f"{kind.capitalize()}File")


def respelled_design(data: Mapping[str, Any]) -> Mapping[str, Any]:
    """A design file's content in its proper spelling, as far as its kind is clear."""
    named = {written: kind for written in data if (kind := proper(written, kinds()))}
    found = set(named.values())
    if len(found) == 1:
        return respelled(file_model(found.pop()), data)
    return {named.get(written, written): value for written, value in data.items()}

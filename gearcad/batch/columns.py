"""Which key of which table a column's heading stands for."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from pydantic import BaseModel

from gearcad.spec.keys import KeyInfo, key_of
from gearcad.spec.kinds import KINDS, file_model
from gearcad.spec.spelling import folded, proper, readings
from gearcad.spec.table import quote, suggest
from gearengine.errors import InputError

KIND = "kind"
SIDES = ("pinion", "wheel")
REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks", "description")
LONGEST_HEADING = 100

_WITH_UNIT = re.compile(r"(.+?) *(?:\((.+)\)|\[(.+)\])")
_ONE_SIDE = re.compile(rf"({'|'.join(SIDES)})[ _.-]*(.+)", re.IGNORECASE)


@dataclass(frozen=True)
class KeyPath:
    """Where a key sits in a design file."""

    path: tuple[str, ...]
    key: KeyInfo


@dataclass(frozen=True)
class Column:
    """A column's meaning. `places` holds, for each kind that has the key, each table with it.

    `side` is 0 or 1 for a column of the pinion's or the wheel's values alone. A column of remarks
    and the column `kind` have no places.
    """

    heading: str
    places: dict[str, tuple[KeyPath, ...]]
    unit: str = ""
    side: int | None = None

    @property
    def is_kind(self) -> bool:
        return folded(self.heading) == KIND

    @property
    def takes_two(self) -> bool:
        """Whether a pair's cell in it may hold two different values."""
        return self.side is None and any(place.key.listed for place in self.places.get("pair", ()))

    def is_own(self, kind: str) -> bool:
        """Whether the key is in the table that is named after the kind."""
        return any(place.path[0] == kind for place in self.places.get(kind, ()))

    def holds(self, key: str) -> bool:
        """Whether this is the key of that name at the top level or in the kind's own table."""
        return any(
            place.path in ((key,), (kind, key))
            for kind, places in self.places.items()
            for place in places
        )


def is_heading(text: str) -> bool:
    """Whether a text names a design key, or the column `kind`."""
    return 0 < len(text) <= LONGEST_HEADING and (folded(text) == KIND or bool(_column(text).places))


def read_column(heading: str) -> Column:
    """The column under a heading. Raises `InputError` unless it is a key or holds remarks."""
    if is_heading(heading):
        return _column(heading)
    if not heading or heading.startswith("#") or proper(heading, REMARKS):
        return Column(heading, {})
    names = dict.fromkeys(name for kind in KINDS for name in _places(kind))
    hint = suggest(_WITH_UNIT.sub(r"\1", heading[:LONGEST_HEADING]), [KIND, *names])
    start = f"{hint} If" if "?" in hint else "if"
    raise InputError(
        f"unknown column {quote(heading)}; {start} it is not a design key, start its heading with #"
    )


def _column(heading: str) -> Column:
    name, unit = heading, ""
    if found := _WITH_UNIT.fullmatch(heading):
        name, unit = found[1], (found[2] or found[3]).strip()
    places = {kind: found_there for kind in KINDS if (found_there := _find(name, kind))}
    if not places and (sided := _ONE_SIDE.fullmatch(name)) and (of_pair := _find(sided[2], "pair")):
        # Another kind may have a table that is named after the side.
        dotted = f"{sided[1]}.{sided[2]}"
        places = {"pair": of_pair} | {k: own for k in KINDS if (own := _find(dotted, k))}
        return Column(heading, places, unit, SIDES.index(sided[1].lower()))
    return Column(heading, places, "" if unit == "-" else unit)


def _find(name: str, kind: str) -> tuple[KeyPath, ...]:
    """A key of the kind's own table wins over one of another, as `teeth` over `vary.teeth`."""
    known = _places(kind)
    if folded(name) not in _folded_names(kind):
        return ()
    places = [place for reading in readings(name, known) for place in known[reading]]
    ranks = [(len(place.path), place.path[0] != kind) for place in places]
    return tuple(place for place, rank in zip(places, ranks, strict=True) if rank == min(ranks))


@cache
def _places(kind: str) -> dict[str, list[KeyPath]]:
    """Every key of a kind, under each ending of its dotted name."""
    places = defaultdict(list)
    for place in _walk(file_model(kind), ()):
        for start in reversed(range(len(place.path))):
            places[".".join(place.path[start:])].append(place)
    return dict(places)


@cache
def _folded_names(kind: str) -> frozenset[str]:
    return frozenset(map(folded, _places(kind)))


def _walk(model: type[BaseModel], above: tuple[str, ...]) -> Iterator[KeyPath]:
    for name in model.model_fields:
        key = key_of(model, name)
        # A table within a table may be written in one cell, as a material's name is.
        if above or not key.table:
            yield KeyPath((*above, name), key)
        if key.table:
            yield from _walk(key.table, (*above, name))

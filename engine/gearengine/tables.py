"""Standard dimensions, which ship as CSV in a `tables` folder of the package that uses them."""

import csv
from functools import cache
from importlib.resources import files


@cache
def read_table(package: str, name: str) -> tuple[dict[str, str], ...]:
    """The rows of `<package>/tables/<name>.csv`. Lines that start with # credit the source."""
    lines = (files(package) / "tables" / f"{name}.csv").read_text(encoding="utf-8").splitlines()
    return tuple(csv.DictReader(line for line in lines if not line.startswith("#")))

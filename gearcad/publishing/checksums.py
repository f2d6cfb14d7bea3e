"""Checksums, by which gearcad knows its own files."""

import hashlib
from pathlib import Path


def checksum(path: Path) -> str:
    """The file's SHA-256, in hex."""
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()

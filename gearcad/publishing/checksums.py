"""Checksums, by which gearcad knows its own files."""

import hashlib
import json
from pathlib import Path

OWN_CHECKSUM = "own_checksum"
"""The key of a manifest that holds the SHA-256 of its own bytes, taken with that value empty."""


def checksum(path: Path) -> str:
    """The file's SHA-256, in hex."""
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def write_manifest(path: Path, content: dict[str, object]) -> None:
    """Add `OWN_CHECKSUM` to the content, and write it as JSON."""
    content[OWN_CHECKSUM] = ""
    content[OWN_CHECKSUM] = hashlib.sha256(_json(content)).hexdigest()
    path.write_bytes(_json(content))


def is_unedited(manifest: bytes, own_checksum: str) -> bool:
    """Whether a manifest's bytes are still those that `write_manifest` wrote."""
    blank = manifest.replace(json.dumps(own_checksum).encode(), b'""')
    return hashlib.sha256(blank).hexdigest() == own_checksum


def _json(content: object) -> bytes:
    return (json.dumps(content, indent=2, allow_nan=False) + "\n").encode()

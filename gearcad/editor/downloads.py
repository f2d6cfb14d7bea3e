"""Hand out the files of the editor's own builds, and only as they were built."""

import asyncio
import hashlib
import io
import zipfile
from pathlib import PurePosixPath
from urllib.parse import quote

from aiohttp import web

from gearcad.editor.access import REPORT_POLICY
from gearcad.editor.jobs import Build
from gearcad.publishing.exchange import is_plain_file
from gearcad.storage.result import REPORT_FILE


class Downloads:
    """The builds by number, so that a link never leads to the files of a later one."""

    def __init__(self) -> None:
        self._builds: dict[str, Build] = {}

    def add(self, build: Build) -> str:
        """The number under which the build's files are offered."""
        number = str(len(self._builds) + 1)
        self._builds[number] = build
        return number

    async def file(self, request: web.Request) -> web.Response:
        """The report as a page; any other file to be saved."""
        build, name = self._build(request), request.match_info["name"]
        content = await asyncio.to_thread(_content, build, name)
        if name == REPORT_FILE:
            policy = {"Content-Security-Policy": REPORT_POLICY}
            return web.Response(body=content, content_type="text/html", headers=policy)
        return _attachment(content, PurePosixPath(name).name)

    async def archive(self, request: web.Request) -> web.Response:
        """All files of a build as one ZIP file."""
        build = self._build(request)
        return _attachment(await asyncio.to_thread(_zipped, build), f"{build.folder.name}.zip")

    def _build(self, request: web.Request) -> Build:
        if (build := self._builds.get(request.match_info["build"])) is None:
            raise web.HTTPNotFound
        return build


def _content(build: Build, name: str) -> bytes:
    if name not in build.checksums:
        raise web.HTTPNotFound
    content = (build.folder / name).read_bytes() if is_plain_file(build.folder, name) else None
    if content is None or hashlib.sha256(content).hexdigest() != build.checksums[name]:
        raise web.HTTPGone(text=f"{name} has changed on disk since this build; build again.")
    return content


def _zipped(build: Build) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name in build.checksums:
            archive.writestr(f"{build.folder.name}/{name}", _content(build, name))
    return stream.getvalue()


def _attachment(content: bytes, name: str) -> web.Response:
    disposition = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name)}"}
    return web.Response(body=content, content_type="application/octet-stream", headers=disposition)

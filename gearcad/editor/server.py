"""The editor's web server. The page holds the design, and sends its text with each request."""

import asyncio
import json
import socket
from collections.abc import Callable
from contextlib import aclosing, closing, suppress
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any, TypeVar

from aiohttp import web
from aiohttp.typedefs import Handler
from pydantic import TypeAdapter, ValidationError

from gearcad.editor import pages
from gearcad.editor.access import LARGEST_REQUEST, LOOPBACK, Access, add_headers
from gearcad.editor.changing import Change, changed
from gearcad.editor.downloads import Downloads
from gearcad.editor.files import DesignFiles, Document, template_document
from gearcad.editor.jobs import Build, Runner, Update
from gearcad.editor.reading import Fault, Reading, read_text, source_of
from gearcad.publishing.disk import ChangedError
from gearcad.spec.kinds import KINDS
from gearcad.spec.templates import templates
from gearengine.errors import InputError

T = TypeVar("T")


@dataclass(frozen=True)
class Edit:
    """The text of a file of that name, and any change to make in it."""

    name: str
    text: str
    change: Change | None = None


def serve(design: str | None, port: int, announce: Callable[[str], None]) -> None:
    """Serve the editor until it is interrupted. `announce` gets its address, once it listens.

    A `port` of 0 is any free one. Raises `InputError` if the design or the port cannot be opened.
    """
    files = DesignFiles(design)
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        cause = (error.strerror or str(error)).partition(" (")[0]
        raise InputError(f"cannot listen on port {port}: {cause}; give another --port") from None
    with listener, closing(Editor(files, Access(listener.getsockname()[1]))) as editor:
        editor.previews.warm_up()
        announce(editor.access.address)
        web.run_app(
            editor.application(),
            sock=listener,
            print=None,
            access_log=None,
            handler_cancellation=True,
            shutdown_timeout=0.1,
        )


class Editor:
    """The answers to the page's requests. Previews and builds have a worker each."""

    def __init__(self, files: DesignFiles, access: Access) -> None:
        self.files, self.access, self.downloads = files, access, Downloads()
        self.previews, self.builds = Runner("preview"), Runner("build")

    def close(self) -> None:
        self.previews.close()
        self.builds.close()

    def application(self) -> web.Application:
        app = web.Application(
            middlewares=[self.access.guard, _refusals], client_max_size=LARGEST_REQUEST
        )
        app.on_response_prepare.append(add_headers)
        app.add_routes(
            [
                web.get("/", self.start),
                web.get("/gallery", self.gallery),
                web.get("/gallery/{name}.png", _picture),
                web.get("/editor.js", partial(_text, pages.script(), "text/javascript")),
                web.get("/editor.css", partial(_text, pages.style(), "text/css")),
                web.get("/forms/{kind}", _form),
                web.get("/file", self.read),
                web.post("/file", self.save),
                web.post("/edit", _edit),
                web.post("/preview", partial(self.stream, self.previews)),
                web.post("/build", partial(self.stream, self.builds)),
                web.get("/builds/{build}.zip", self.downloads.archive),
                web.get("/builds/{build}/{name:.+}", self.downloads.file),
            ]
        )
        return app

    async def start(self, request: web.Request) -> web.Response:
        """The editor with the template or the file asked for, or the first; else the gallery."""
        document: Document | None
        if "template" in request.query:
            document = template_document(request.query["template"])
        elif "file" in request.query:
            document = self.files.read(request.query["file"])
        else:
            document = self.files.first()
        if document is None:
            return await self.gallery(request)
        return self._page("editor.html", document=asdict(document))

    async def gallery(self, request: web.Request) -> web.Response:
        return self._page("gallery.html", cards=pages.cards())

    async def read(self, request: web.Request) -> web.Response:
        return web.json_response(asdict(self.files.read(request.query.get("file", ""))))

    async def save(self, request: web.Request) -> web.Response:
        return web.json_response(asdict(self.files.save(await _body(request, Document))))

    async def stream(self, runner: Runner, request: web.Request) -> web.StreamResponse:
        """A task's updates, each as a line of JSON. A page that hangs up cancels the task."""
        edit = await _body(request, Edit)
        if fault := (await asyncio.to_thread(read_text, edit.text, edit.name)).fault:
            raise InputError(fault.message)
        source = await asyncio.to_thread(source_of, edit.text, edit.name)
        response = web.StreamResponse(headers={"Content-Type": "application/x-ndjson"})
        with suppress(ConnectionError):
            await response.prepare(request)
            async with aclosing(runner.run(source)) as updates:
                async for update in updates:
                    if isinstance(update.content, Build):
                        update = Update("done", self._offer(update.content))
                    await response.write(json.dumps(update, default=asdict).encode() + b"\n")
        return response

    def _offer(self, build: Build) -> str:
        link = f"/builds/{self.downloads.add(build)}"
        return pages.render("build.html", build=build, link=link, token=self.access.token)

    def _page(self, template: str, **values: Any) -> web.Response:
        page = pages.render(template, token=self.access.token, **values)
        return web.Response(text=page, content_type="text/html")


@web.middleware
async def _refusals(request: web.Request, handler: Handler) -> web.StreamResponse:
    try:
        return await handler(request)
    except ChangedError as error:
        raise web.HTTPConflict(text=str(error)) from None
    except InputError as error:
        raise web.HTTPBadRequest(text=str(error)) from None


async def _body(request: web.Request, model: type[T]) -> T:
    try:
        return TypeAdapter(model).validate_json(await request.read())
    except ValidationError as error:
        raise InputError(f"the request is malformed: {error.errors()[0]['msg']}") from None


async def _text(text: str, content_type: str, request: web.Request) -> web.Response:
    return web.Response(text=text, content_type=content_type)


async def _picture(request: web.Request) -> web.FileResponse:
    if (name := request.match_info["name"]) not in templates():
        raise web.HTTPNotFound
    return web.FileResponse(pages.picture(name))


async def _form(request: web.Request) -> web.Response:
    if (kind := request.match_info["kind"]) not in KINDS:
        raise web.HTTPNotFound
    return web.json_response(await asyncio.to_thread(pages.form, kind))


async def _edit(request: web.Request) -> web.Response:
    return web.json_response(asdict(await asyncio.to_thread(_edited, await _body(request, Edit))))


def _edited(edit: Edit) -> Reading:
    """The reading of the text with its change; or of the text as it was, with the reason why."""
    before = read_text(edit.text, edit.name)
    if edit.change is None or before.kind is None:
        return before
    try:
        return read_text(changed(edit.text, before.kind, edit.change), edit.name)
    except InputError as error:
        return replace(before, fault=Fault(str(error), ".".join(map(str, edit.change.path))))

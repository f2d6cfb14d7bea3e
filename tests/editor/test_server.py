"""The command, and what its server answers and refuses. No worker is started here."""

import asyncio
import json
import socket
import sys
from contextlib import closing
from http.client import HTTPConnection
from threading import Event, Thread
from urllib.parse import urlsplit

import pytest
from aiohttp import web
from typer.testing import CliRunner

from gearcad.cli import app
from gearcad.editor.access import LARGEST_REQUEST, LOOPBACK, Access
from gearcad.editor.files import DesignFiles
from gearcad.editor.server import Editor
from gearcad.spec.kinds import KINDS
from gearengine.errors import InputError


@pytest.fixture(scope="module")
def editor():
    """The `Access` of a server in a thread."""
    with socket.create_server((LOOPBACK, 0)) as listener:
        access, is_done = Access(listener.getsockname()[1]), Event()

        async def serve():
            runner = web.AppRunner(Editor(DesignFiles(None), access).application())
            await runner.setup()
            await web.SockSite(runner, listener).start()
            await asyncio.to_thread(is_done.wait)

        (thread := Thread(target=asyncio.run, args=[serve()])).start()
        yield access
        is_done.set()
        thread.join()


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def ask(editor, path, body=None, headers=(), query=None):
    """The status and text of the answer to a GET, or to a POST of the body."""
    address = urlsplit(editor.address)
    with closing(HTTPConnection(address.netloc, timeout=300)) as connection:
        target = f"{path}?{address.query if query is None else query}"
        method, content = ("GET", None) if body is None else ("POST", json.dumps(body))
        connection.request(method, target, content, dict(headers))
        response = connection.getresponse()
        return response.status, response.read().decode()


@pytest.mark.parametrize("path", ["/", "/editor.js", "/file", "/builds/1/report.html"])
@pytest.mark.parametrize("query", ["", "token=wrong", "token=%C3%A4"])
def test_a_request_needs_the_token(editor, path, query):
    assert ask(editor, path, query=query)[0] == 403


@pytest.mark.parametrize(
    ("header", "value", "status"),
    [
        ("Host", "localhost:{}", 200),
        ("Host", "gears.example:{}", 403),
        ("Origin", "http://127.0.0.1:{}", 200),
        ("Origin", "http://127.0.0.1:1", 403),
        ("Origin", "null", 403),
    ],
)
def test_a_foreign_host_or_origin_is_refused(editor, header, value, status):
    headers = {header: value.format(editor.port)}
    assert ask(editor, "/edit", {"name": "a", "text": ""}, headers)[0] == status


def test_a_large_request_is_refused_before_it_has_arrived(editor):
    status, text = ask(editor, "/edit", {}, {"Content-Length": LARGEST_REQUEST + 1})
    assert (status, "250,000 bytes" in text) == (413, True)


@pytest.mark.parametrize(
    ("path", "body"),
    [
        ("/edit", [1]),
        ("/file", {"name": "../mine.toml", "text": ""}),
        ("/build", {"name": "a", "text": 'name = "../up"\n[gear]'}),
    ],
)
def test_a_bad_request_is_refused(editor, path, body):
    assert ask(editor, path, body)[0] == 400


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_has_a_form(editor, kind):
    keys = json.loads(ask(editor, f"/forms/{kind}")[1])
    assert any(key["usual"] and key["path"][0] == kind for key in keys)


def test_a_port_that_is_taken_is_named(editor):
    port = str(editor.port)
    with pytest.raises(InputError, match=f"cannot listen on port {port}"):
        CliRunner().invoke(app, ["edit", "--no-browser", "--port", port], catch_exceptions=False)


def test_without_the_extra_the_command_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "tomlkit", None)
    with pytest.raises(InputError, match="extra `editor`: pip install tomlkit"):
        CliRunner().invoke(app, ["edit", "--no-browser"], catch_exceptions=False)

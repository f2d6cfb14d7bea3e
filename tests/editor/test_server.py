"""The command, and what its server answers and refuses."""

import json
import sys
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import psutil
import pytest
from typer.testing import CliRunner

import gearcad
from gearcad.cli import app
from gearcad.editor.access import LARGEST_REQUEST
from gearcad.spec.kinds import KINDS
from gearengine.errors import InputError


def ask(editor, path, body=None, headers=(), query=None):
    """The status and text of the answer to a GET, or to a POST of the body."""
    address = urlsplit(editor.address)
    with closing(HTTPConnection(address.netloc, timeout=300)) as connection:
        target = f"{path}?{address.query if query is None else query}"
        method, content = ("GET", None) if body is None else ("POST", json.dumps(body))
        connection.request(method, target, content, dict(headers))
        response = connection.getresponse()
        return response.status, response.read().decode()


def preview(editor, text):
    status, lines = ask(editor, "/preview", {"name": "mine.toml", "text": text})
    assert status == 200, lines
    return [json.loads(line) for line in lines.splitlines()]


def test_it_listens_on_loopback_only(editor):
    own = (c for child in psutil.Process().children() for c in child.net_connections())
    port = urlsplit(editor.address).port
    assert [c.laddr.ip for c in own if c.status == "LISTEN" and c.laddr.port == port] == [
        "127.0.0.1"
    ]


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
    headers = {header: value.format(urlsplit(editor.address).port)}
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


def test_a_preview_has_the_figures_of_a_solve_and_remakes_only_what_changed(editor):
    text = "[pair]\nteeth = [19, 30]\nmodule = 2\nface_width = 9\nbore = [8, {}]"
    before, after = (preview(editor, text.format(bore)) for bore in (10, 12))
    assert [topic for topic, _ in after if topic != "step"] == ["figures", "view", "charts", "done"]
    [mesh] = gearcad.solve({"pair": {"teeth": [19, 30], "module": 2, "face_width": 9}})["meshes"]
    assert f"{mesh['contact_ratio']:.3f}" in dict(after)["figures"]
    assert "49.000" in dict(after)["figures"]
    old, new = (dict(updates)["view"]["scene"]["shapes"] for updates in (before, after))
    assert [part for part in new if new[part] != old[part]] == ["wheel"]
    assert ["step", "Modelling pinion (1 of 2)"] not in after


def test_a_port_that_is_taken_is_named(editor):
    port = str(urlsplit(editor.address).port)
    with pytest.raises(InputError, match=f"cannot listen on port {port}"):
        CliRunner().invoke(app, ["edit", "--no-browser", "--port", port], catch_exceptions=False)


def test_without_the_extra_the_command_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "tomlkit", None)
    with pytest.raises(InputError, match="extra `editor`: pip install tomlkit"):
        CliRunner().invoke(app, ["edit", "--no-browser"], catch_exceptions=False)

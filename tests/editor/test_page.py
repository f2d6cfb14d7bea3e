"""The editor in headless Chromium, used as a person would."""

import json
import zipfile
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit

import psutil
import pytest

from editors import DRAWN, running_editor
from gearcad.spec.templates import template_text

PATIENCE = 180_000
"""Milliseconds: the machine may be busy."""

COUNTS_ONLY = """\
[gearbox]
input_speed = 1400
speeds = [500, 710, 1000]
[limits]
buildable = false
[optimize]
pareto = true
"""


@pytest.fixture(scope="module")
def editor(tmp_path_factory):
    """Started with no design in an empty folder."""
    with running_editor(tmp_path_factory.mktemp("editor")) as running:
        yield running


@pytest.fixture(scope="module")
def expect(browser):
    from playwright.sync_api import expect

    expect.set_options(timeout=PATIENCE)
    return expect


@pytest.fixture(scope="module")
def page(browser, editor):
    """Afterwards it must have raised no error, and asked no other server for anything."""
    context = browser.new_context(viewport={"width": 900, "height": 560}, reduced_motion="reduce")
    context.set_default_timeout(PATIENCE)
    page, errors, requests = context.new_page(), [], []
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("dialog", lambda dialog: dialog.accept())  # on leaving unsaved changes
    context.on("request", lambda request: requests.append(request.url))
    yield page
    context.close()
    assert errors == []
    assert all(url.startswith((editor.address.partition("?")[0], "data:")) for url in requests)


def open_without_view(page, editor):
    """The page of a gear, with no WebGL, which is slow in software."""
    page.goto(f"{editor.address}&template=spur-gear")
    page.evaluate("HTMLCanvasElement.prototype.getContext = () => null; null")
    page.wait_for_selector("#figures:not(.outdated) .banner", state="attached")


@contextmanager
def paused(editor):
    """Within the block, the editor's workers stand still."""
    workers = editor.process.children()
    for worker in workers:
        worker.suspend()
    try:
        yield
    finally:
        for worker in workers:
            with suppress(psutil.NoSuchProcess):
                worker.resume()


def tab_to(page, target, key="Tab"):
    target.wait_for()
    for _ in range(40):
        page.keyboard.press(key)
        if target.evaluate("target => target === document.activeElement"):
            return
    pytest.fail(f"{key} does not reach {target}")


def figure(page, label):
    return page.locator(f".main dt:text-is('{label}') + dd")


def test_it_listens_on_loopback_only(editor):
    listening = [tuple(c.laddr) for c in editor.process.net_connections() if c.status == "LISTEN"]
    assert listening == [("127.0.0.1", urlsplit(editor.address).port)]


def test_from_a_template_to_a_step_file_by_keyboard_alone(page, editor, expect):
    page.goto(editor.address)
    tab_to(page, page.get_by_role("link", name="spur-gear"))
    page.keyboard.press("Enter")
    page.wait_for_selector(DRAWN)
    picture = page.locator("canvas").evaluate("canvas => canvas.toDataURL()")
    for pane in ("#text-pane", "#results-pane"):
        expect(page.locator(pane)).to_be_in_viewport(ratio=0.9)

    tab_to(page, teeth := page.get_by_label("Teeth", exact=True))
    page.keyboard.type("x")
    expect(page.locator("[data-key='gear.teeth'] .fault")).to_contain_text("from 3 to 2000")
    expect(teeth).to_have_attribute("aria-invalid", "true")
    assert figure(page, "Teeth").inner_text() == "21"
    assert page.locator("canvas").evaluate("canvas => canvas.toDataURL()") == picture

    page.keyboard.press("Control+z")
    expect(teeth).to_have_value("21")
    page.keyboard.press("ArrowDown")
    expect(figure(page, "Tip diameter")).to_have_text("88.000 mm")
    page.wait_for_selector(DRAWN)
    page.evaluate("new Promise(requestAnimationFrame)")
    assert page.locator("canvas").evaluate("canvas => canvas.toDataURL()") != picture
    expect(page.locator("#fault")).to_be_hidden()

    # The worker of builds has yet to load the CAD kernel, which leaves time to cancel.
    tab_to(page, page.get_by_role("button", name="Build"), "Shift+Tab")
    page.keyboard.press("Enter")
    expect(page.locator("#build-job button")).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.locator("#built")).to_have_text("The build was cancelled.")

    page.keyboard.press("Control+s")
    expect(page.get_by_label("File name")).to_be_focused()
    page.keyboard.type("idler\n")
    expect(page.locator("#file-state")).to_have_text("saved")
    saved = (editor.folder / "idler.toml").read_text()
    assert saved == template_text("spur-gear").replace("teeth = 21", "teeth = 20")

    page.keyboard.press("Enter")
    expect(page.locator("#built")).to_contain_text("checks passed")
    tab_to(page, step := page.locator(".links").get_by_text("assembly.step"))
    with page.expect_download() as download:
        page.keyboard.press("Enter")
    [built] = (editor.folder / "exports").iterdir()  # the cancelled one had another name
    assert download.value.suggested_filename == "assembly.step"
    assert download.value.path().read_bytes() == (built / "assembly.step").read_bytes()
    assert download.value.path().read_text().startswith("ISO-10303-21")
    assert json.loads((built / "design.json").read_text())["input"]["gear"]["teeth"] == 20

    with page.expect_download() as download:
        page.get_by_text("All files as ZIP").press("Enter")
    assert "idler/parts/gear.step" in zipfile.ZipFile(download.value.path()).namelist()
    report, link = (one.evaluate("a => a.href") for one in (page.get_by_text("Open the"), step))
    assert "idler: design report" in page.request.get(report).text()
    (built / "notes.txt").write_text("mine")
    assert page.request.get(link.replace("assembly.step", "notes.txt")).status == 404
    (built / "assembly.step").write_text("another")
    assert page.request.get(link).status == 410


def test_the_text_drives_the_form_and_stays_text(page, editor, expect):
    open_without_view(page, editor)
    text, markup = page.get_by_label("Design file"), "</script><img src=x>"
    text.fill("[gear]\nteeth = 30\nmodule = 2,5\n")
    expect(page.locator("#colored .at-fault")).to_have_text("module = 2,5")
    expect(page.get_by_label("Teeth", exact=True)).to_be_disabled()

    text.fill(f'[gear]  # {markup}\nteeth = 30\nmodule = "{markup}"\nface_width = 9\n')
    expect(page.locator("[data-key='gear.module'] .fault")).to_contain_text(markup)
    page.get_by_label("Module mm", exact=True).fill("1/8 in")
    expect(figure(page, "Module")).to_have_text("3.175 mm")

    page.get_by_label("Find a key").press("Control+z")  # which is not for the design
    page.get_by_label("Find a key").fill("bore")
    page.get_by_label("Bore mm").fill("200")
    expect(page.locator("[data-key='gear.bore'] .fault")).to_contain_text("root diameter")

    page.get_by_role("button", name="Save as…").click()
    page.get_by_label("File name").fill("marked")
    page.keyboard.press("Enter")
    expect(page.locator("#file-state")).to_have_text("saved")
    page.reload()
    expect(page.locator("#fault")).to_contain_text("root diameter")
    assert markup in text.input_value()
    assert "1/8 in" in text.input_value()
    assert page.locator("img").count() == 0

    (path := editor.folder / "marked.toml").write_text("# From elsewhere.\n")
    mine = text.input_value()
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.locator("#save-fault")).to_contain_text("has changed on disk")
    page.get_by_role("button", name="Load the file from disk").click()
    expect(text).to_have_value("# From elsewhere.\n")
    page.get_by_role("button", name="Undo").click()
    expect(text).to_have_value(mine)
    assert path.read_text() == "# From elsewhere.\n"


def test_a_gearbox_is_cancelled_and_a_row_is_picked_on_a_narrow_screen(page, editor, expect):
    page.set_viewport_size({"width": 390, "height": 700})
    open_without_view(page, editor)
    page.get_by_text("Text", exact=True).click()
    with paused(editor):  # so that no search is too quick to cancel
        page.get_by_label("Design file").fill(COUNTS_ONLY)
        page.locator("#preview-job button").click()
    expect(page.locator("#fault")).to_contain_text("Cancelled")
    expect(page.locator("#preview-job")).to_be_hidden()
    for stale in ("#view", "#figures", "#charts"):
        expect(page.locator(stale)).to_have_class("outdated")

    page.get_by_role("button", name="Solve again").click()
    page.get_by_text("Results", exact=True).click()
    row = page.locator("#choices tbody tr").nth(1).locator("td")
    row.last.click()
    expect(page.locator("#figures .warnings")).to_contain_text("every stage is given")
    expect(page.locator("#figures dt:text-is('Teeth') + dd")).to_have_text(row.last.inner_text())
    expect(page.get_by_label("Pick row 2", exact=True)).to_have_attribute("aria-pressed", "true")
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    page.set_viewport_size({"width": 900, "height": 560})

"""What a preview tells, and what a failed build offers."""

import re

import gearcad
from gearcad.editor import tasks
from gearcad.editor.jobs import Build
from gearcad.editor.pages import render
from gearcad.spec.source import Source

PAIR = {"teeth": [19, 30], "module": 2, "face_width": 9}


def test_a_preview_has_the_figures_of_a_solve_and_remakes_only_what_changed(monkeypatch):
    before, after = [], []
    for updates, bore in ((before, 10), (after, 12)):
        monkeypatch.setattr(tasks, "tell", updates.append)
        tasks.preview(Source({"pair": PAIR | {"bore": [8, bore]}}))
    assert [topic for topic, _ in after if topic != "step"] == ["figures", "view", "charts"]
    [mesh] = gearcad.solve({"pair": PAIR})["meshes"]
    assert f"{mesh['contact_ratio']:.3f}" in dict(after)["figures"]
    assert "49.000" in dict(after)["figures"]
    old, new = (dict(updates)["view"]["scene"]["shapes"] for updates in (before, after))
    assert [part for part in new if new[part] != old[part]] == ["wheel"]
    assert [("step", "Modelling pinion (1 of 2)") in one for one in (before, after)] == [
        True,
        False,
    ]


def test_a_failed_build_offers_only_its_report(tmp_path):
    build = Build(tmp_path, {"assembly.glb": "", "report.html": ""}, 9, "a <b> overlaps", ())
    page = render("build.html", build=build, link="/1", token="t")
    assert re.findall(r'href="(.*?)\?', page) == ["/1/report.html"]
    assert ("a &lt;b&gt; overlaps" in page, "passed" in page) == (True, False)

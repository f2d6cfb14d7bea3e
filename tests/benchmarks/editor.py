"""How soon the editor redraws a changed pair: `python tests/benchmarks/editor.py [TEMPLATE...]`.

It needs Chromium. Wall times from the keystroke, as medians, and as shares of an import of CadQuery
in the same run. The processor time is that of the server and its worker, charts included.
"""

import shutil
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import psutil
from playwright.sync_api import sync_playwright

sys.path.insert(0, str(Path(__file__).parents[1]))
from editors import DRAWN, running_editor

CHANGES = {
    "helical-pair": ("Face width, wheel", "Helix angle °"),
    "hcr-pair": ("Face width, pinion",),
    "herringbone-pair": ("Teeth, wheel",),
    "internal-pair": ("Teeth, wheel",),
    "crossed-helical": ("Face width, pinion",),
    "bevel-pair": ("Teeth, wheel",),
    "worm-drive": ("Worm diameter mm",),
    "printed-pair": ("Teeth, wheel",),
    "pair-on-shafts": ("Teeth, wheel",),
}
RUNS = 5

TIMED_CHANGE = """async (cell, isFraction) => {
  const current = (id) => new Promise((resolve, reject) => {
    setTimeout(reject, 20000, `not redrawn with ${cell.id} changed`);
    const node = document.getElementById(id);
    new MutationObserver((_, observer) => {
      if (node.classList.contains("outdated")) return;
      observer.disconnect();
      resolve(performance.now());
    }).observe(node, { attributeFilter: ["class"] });
  });
  const [figures, view, start] = [current("figures"), current("view"), performance.now()];
  cell.value = isFraction ? (cell.value - 0.1).toFixed(1) : Number(cell.value) + 1;
  cell.dispatchEvent(new Event("input"));
  await view;
  await new Promise(requestAnimationFrame);
  // Reading a pixel waits until the picture is drawn.
  const gl = document.querySelector("canvas").getContext("webgl2");
  gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
  return [await figures, await view, performance.now()].map((time) => (time - start) / 1000);
}"""


def import_time():
    """Wall time and processor time."""
    start, script = time.perf_counter(), "import cadquery, time; print(time.process_time())"
    used = float(subprocess.check_output([sys.executable, "-c", script]))
    return time.perf_counter() - start, used


def editor_time():
    children = psutil.Process().children(recursive=True)
    return sum(sum(one.cpu_times()[:2]) for one in children if "python" in one.exe())


def main(*templates):
    path = shutil.which("chromium") or shutil.which("google-chrome")
    with TemporaryDirectory() as folder, running_editor(folder) as editor, sync_playwright() as p:
        page = p.chromium.launch(executable_path=path).new_page()
        page.on("dialog", lambda dialog: dialog.accept())
        page.set_default_timeout(120_000)
        for template in templates or CHANGES:
            page.goto(f"{editor.address}&template={template}")
            page.wait_for_selector(DRAWN)
            bare, bare_used = import_time()
            for label in CHANGES[template]:
                cell, rows = page.get_by_label(label, exact=True), []
                for _ in range(RUNS):
                    page.wait_for_timeout(500)
                    before, times = editor_time(), cell.evaluate(TIMED_CHANGE, "Teeth" not in label)
                    page.wait_for_selector("#preview-job[hidden]", state="attached")
                    rows.append([*times, editor_time() - before])
                figures, view, drawn, used = map(median, zip(*rows, strict=True))
                print(
                    f"{template}, {label}: figures {figures:.2f} s, parts in the viewer {view:.2f} "
                    f"s, drawn {drawn:.2f} s or {drawn / bare:.2f} imports of {bare:.1f} s "
                    f"(goal: 0.1); processor {used:.2f} s or {used / bare_used:.2f} imports"
                )


if __name__ == "__main__":
    main(*sys.argv[1:])

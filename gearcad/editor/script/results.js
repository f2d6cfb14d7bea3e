// The 3D view, the figures and the charts. Their markup is the server's, with users' text escaped.
function markup(html) {
  return element("template", { innerHTML: html }).content;
}

// The canvas stays from one scene to the next; the lists of speeds and parts are replaced.
async function showView(view) {
  const pane = byId("view");
  pane.classList.toggle("empty", !view);
  if (!view) return;
  const made = markup(view.controls);
  const [old, parts] = [pane.querySelector(".parts"), made.querySelector(".parts")];
  parts.open = old?.open ?? false;
  if (old) {
    old.replaceWith(parts);
    byId("speeds")?.remove();
    pane.firstElementChild.prepend(...made.querySelectorAll("#speeds"));
  } else pane.replaceChildren(made);
  await showScene(view.scene);
}

// After a pick, a gearbox has fixed teeth and so no table of its own; the one before stays.
function showFigures(html, isPicked) {
  const [old, made] = [byId("choices"), markup(html)];
  const focused = every("#choices button").indexOf(document.activeElement);
  const scrolled = every("#choices .scroll").map((box) => box.scrollTop);
  const opened = every("#figures details").map((details) => details.open);
  if (isPicked && !made.querySelector("#choices table")) made.getElementById("choices").replaceWith(old);
  byId("figures").replaceChildren(made);
  every("#figures details").forEach((details, index) => (details.open = opened[index] ?? false));
  every("#choices .scroll").forEach((box, index) => (box.scrollTop = scrolled[index] ?? 0));
  every("#choices button")[focused]?.focus({ preventScroll: true });
}

function showCharts(html) {
  byId("charts").replaceChildren(markup(html));
}

function showBuild(...nodes) {
  byId("built").replaceChildren(...nodes);
}

// The buttons and boxes around the 3D view.
const every = (selector, within = document) => [...within.querySelectorAll(selector)];

function press(buttons, chosen) {
  buttons.forEach((button, index) => button.setAttribute("aria-pressed", index === chosen));
}

// Returns a function that brings them up to date. It also serves any that are put in later.
function connectControls(viewer) {
  const onClick = (selector, act) =>
    document.addEventListener("click", ({ target }) => {
      const button = target.closest(selector);
      if (!button) return;
      act(button.dataset, every(selector).indexOf(button));
      show();
    });
  const run = document.getElementById("run");

  function show() {
    press(every("#speeds button"), viewer.position);
    document.getElementById("flow").textContent = viewer.scene.positions[viewer.position].text;
    for (const control of every(".with-housing")) control.hidden = !viewer.scene.cutaway;
    for (const button of every("[data-housing]")) {
      button.setAttribute("aria-pressed", button.dataset.housing === viewer.housing);
    }
    run.textContent = viewer.running ? "Stop" : "Run";
    for (const box of every("[data-part]")) box.checked = !viewer.hidden.has(box.dataset.part);
    for (const box of every("[data-role]")) {
      const hidden = namesOf(box.dataset).map((name) => viewer.hidden.has(name));
      box.checked = !hidden.includes(true);
      box.indeterminate = hidden.includes(true) && hidden.includes(false);
    }
    viewer.redraw();
  }

  function namesOf({ part, role }) {
    return viewer.scene.placements.filter((p) => p.name === part || p.role === role).map((p) => p.name);
  }

  onClick("#run", () => (viewer.running = !viewer.running));
  onClick("#speeds button", (_, index) => viewer.choose(index));
  onClick("[data-view]", ({ view }) => viewer.look(view));
  onClick("[data-housing]", ({ housing }) => (viewer.housing = housing));
  onClick("[data-zoom]", ({ zoom }) => viewer.camera.magnify(Number(zoom)));
  onClick("[data-part], [data-role]", (which) => {
    const names = namesOf(which);
    const hide = !names.some((name) => viewer.hidden.has(name));
    for (const name of names) viewer.hidden[hide ? "add" : "delete"](name);
  });
  onClick("[data-failure]", ({ failure }) => {
    viewer.running = false;
    viewer.showFailure(Number(failure));
    document.getElementById("model").scrollIntoView();
  });
  document.getElementById("pace").addEventListener("input", ({ target }) => (viewer.pace = 2 ** target.value));
  return show;
}

// The text is the design. The form changes it through the server, and all else follows from it.
const SLOW_MS = 1500; // A design that takes longer to solve is not started at each keystroke.
const PAUSE_MS = 450; // of the typing, after which a fault is shown, or a slow design is solved

const opened = JSON.parse(byId("document").textContent);
const text = new DesignText(byId("text"), byId("colored"), opened.text);
const form = new Form(byId("form"), byId("find"), change);
const file = new DesignFile(opened, text, (loaded) => {
  if (loaded === undefined) return showState();
  text.put(loaded);
  text.remember();
  inTurn(read);
});
const previews = new Job("/preview", byId("preview-job"), () => offerAgain({ message: "Cancelled." }).focus());
const builds = new Job("/build", byId("build-job"), () => {
  showBuild(element("p", { className: "build" }, "The build was cancelled."));
  byId("build").focus();
});

const state = {
  reading: {}, // of the latest text
  good: {}, // the reading of the design whose figures are in view
  drawn: null, // the text of the design in the 3D view
  charted: null, // the text of the design in the charts
  built: null, // the text of the latest build
  picked: null, // the text that a click on a row gave
  suspect: null, // the one field that was changed when the design stopped being good
  fault: null, // the one that is shown
  isSlow: false,
};
let queue = Promise.resolve();
let drawing = Promise.resolve();
let previewTimer, faultTimer;

// Each change is made to the text that the one before has left.
function inTurn(work) {
  return (queue = queue.then(work).catch((error) => showFault({ message: error.message })));
}

function change(path, cells, isPick = false) {
  return inTurn(async () => {
    let before, reading;
    while (before !== text.value) {
      before = text.value;
      reading = await ask(addressOf("/edit"), { name: file.saved.name, text: before, change: { path, cells } });
    }
    text.put(reading.text);
    text.remember(isPick || !cells.some(Boolean) ? null : path.join("."));
    if (isPick) state.picked = reading.text;
    await take(reading, false);
  });
}

async function read() {
  showState();
  const reading = await ask(addressOf("/edit"), { name: file.saved.name, text: text.value });
  if (reading.text === text.value) await take(reading, true);
}

async function take(reading, force) {
  const before = state.reading;
  state.reading = reading;
  await form.show(reading, force);
  if (reading.values) {
    const sinceGood = state.good.values ? form.differences(state.good.values, reading.values) : [];
    const latest = form.differences(before.values, reading.values).filter((id) => sinceGood.includes(id));
    const staysSuspect = state.fault && sinceGood.includes(state.suspect);
    const suspects = latest.length ? latest : sinceGood;
    if (!staysSuspect) state.suspect = suspects.length === 1 ? suspects[0] : null;
  }
  clearTimeout(previewTimer);
  showFaultSoon(reading.fault);
  if (!reading.fault) previewTimer = setTimeout(preview, state.isSlow ? PAUSE_MS : 0);
  showState();
}

async function preview() {
  const { reading } = state;
  const started = performance.now();
  const slow = setTimeout(() => (state.isSlow = true), SLOW_MS);
  await previews.run(
    { name: file.saved.name, text: reading.text },
    {
      figures(html) {
        clearTimeout(slow);
        Object.assign(state, { good: reading, isSlow: performance.now() - started > SLOW_MS });
        if (reading === state.reading) showFault(null);
        showFigures(html, reading.text === state.picked);
        showState();
      },
      // One after the other, or a large scene could replace a later small one.
      async view(view) {
        await (drawing = drawing.catch(() => {}).then(() => showView(view)));
        state.drawn = reading.text;
        showState();
      },
      charts(html) {
        showCharts(html);
        state.charted = reading.text;
        showState();
      },
      crash: offerAgain,
      done() {},
      fault: (fault) => reading === state.reading && showFaultSoon(fault),
    },
  );
  clearTimeout(slow);
}

// For what is no fault of the design. Returns the button.
function offerAgain(fault) {
  const again = element("button", { type: "button", onclick: () => inTurn(read) }, "Solve again");
  showFault(fault, again);
  return again;
}

// A first fault waits for the typing to pause, and an old one for its successor.
function showFaultSoon(fault) {
  clearTimeout(faultTimer);
  faultTimer = setTimeout(showFault, fault && state.fault ? 0 : PAUSE_MS, fault);
}

// With an `action`, it is no fault of a field.
function showFault(fault, action = "") {
  clearTimeout(faultTimer);
  state.fault = fault;
  form.showFault(action ? null : fault, state.reading.kind && state.suspect);
  text.markLine(fault?.line);
  const note = state.good.text ? "The last good design stays in view." : "";
  byId("fault").hidden = !fault;
  byId("fault").classList.toggle("mild", Boolean(action));
  byId("fault").replaceChildren(fault?.message ?? "", element("small", {}, note), action);
}

function showState() {
  file.show();
  byId("undo").ariaDisabled = !text.canStep(-1);
  byId("redo").ariaDisabled = !text.canStep(1);
  const shown = { view: state.drawn, figures: state.good.text, charts: state.charted, built: state.built };
  for (const id in shown) byId(id).classList.toggle("outdated", shown[id] !== text.value);
}

async function build() {
  const asked = text.value;
  showBuild();
  byId("results-tab").checked = true;
  const finish = (...nodes) => {
    const isWaiting = [byId("build"), document.body].includes(document.activeElement);
    state.built = asked;
    showBuild(...nodes);
    showState();
    if (isWaiting || builds.bar.contains(document.activeElement)) byId("built").focus();
  };
  const fail = ({ message }) => finish(element("p", { className: "build failed message" }, `Nothing was built: ${message}`));
  const handlers = { done: (html) => finish(markup(html)), fault: fail, crash: fail };
  const running = builds.run({ name: file.saved.name, text: asked }, handlers);
  builds.bar.scrollIntoView({ block: "nearest" });
  if (document.activeElement === byId("build")) builds.bar.querySelector("button").focus();
  await running;
}

function step(by) {
  inTurn(() => {
    text.step(by);
    return read();
  });
}

const COMMANDS = {
  undo: () => step(-1),
  redo: () => step(1),
  save: () => inTurn(() => file.save()),
  "save-as": () => file.askForName(),
  build: () => inTurn(() => void build()),
};
const SHORTCUTS = { z: "undo", Z: "redo", y: "redo", s: "save", enter: "build" };

for (const [id, command] of Object.entries(COMMANDS)) byId(id).addEventListener("click", command);
addEventListener("keydown", (event) => {
  const key = event.shiftKey ? event.key.toUpperCase() : event.key.toLowerCase();
  const command = (event.ctrlKey || event.metaKey) && !event.altKey && COMMANDS[SHORTCUTS[key]];
  if (!command || file.dialog.open) return;
  event.preventDefault();
  // A search has no undo: the browser's own would reach into the other fields.
  if (event.target === form.find && [COMMANDS.undo, COMMANDS.redo].includes(command)) return;
  // A cell that was emptied counts only once it is left.
  if (event.target.matches("#form input") && !event.target.value && key !== "z") {
    event.target.blur();
    event.target.focus();
  }
  command();
});
text.area.addEventListener("input", () => {
  text.paint();
  text.remember("text");
  // Keystrokes that have waited their turn all see the last text, which is solved only once.
  inTurn(() => (text.value === state.reading.text ? showState() : read()));
});
byId("figures").addEventListener("click", ({ target }) => {
  const row = target.closest("[data-change]");
  if (!row) return;
  const { path, cells } = JSON.parse(row.dataset.change);
  const buttons = every("#choices button");
  press(buttons, buttons.indexOf(row.querySelector("button")));
  change(path, cells, true);
});
inTurn(read);

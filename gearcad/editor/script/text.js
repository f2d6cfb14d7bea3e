// The design file's text, colored by a copy that lies beneath it, and its history.
const TOKENS = /("(?:[^"\\]|\\.)*"|'[^']*')|(#.*)|(^\s*\[+[\w. -]+\]+)|([\w-]+(?=\s*=))|[^]/g;
const TOKEN_CLASSES = ["string", "comment", "table-name", "key"];
const ONE_STEP_MS = 1500;

function colored(line) {
  const pieces = [];
  for (const [text, ...groups] of line.matchAll(TOKENS)) {
    const className = TOKEN_CLASSES[groups.findIndex(Boolean)];
    if (className) pieces.push(element("span", { className }, text));
    else if (typeof pieces.at(-1) === "string") pieces.push(pieces.pop() + text);
    else pieces.push(text);
  }
  return element("div", {}, ...pieces, "\n");
}

class DesignText {
  constructor(area, copy, text) {
    Object.assign(this, { area, copy, steps: [text], at: 0, last: {} });
    this.put(text);
  }

  get value() {
    return this.area.value;
  }

  // The lines that differ from those before are marked, and the first is brought into view.
  put(text) {
    const before = this.value;
    this.area.value = text;
    this.paint();
    if (!before || before === text) return;
    const old = new Set(before.split("\n"));
    const lines = text.split("\n").flatMap((line, n) => (old.has(line) ? [] : [this.copy.children[n]]));
    for (const line of lines) line.classList.add("changed");
    const pane = this.area.closest("section");
    const top = lines[0]?.offsetTop;
    if (top < pane.scrollTop || top > pane.scrollTop + pane.clientHeight - 40) pane.scrollTop = top - 40;
    let same = 0;
    while (same < text.length && text.at(-1 - same) === before.at(-1 - same)) same++;
    if (document.activeElement === this.area) this.area.setSelectionRange(text.length - same, text.length - same);
  }

  paint() {
    this.copy.replaceChildren(...this.value.split("\n").map(colored));
  }

  markLine(number) {
    [...this.copy.children].forEach((line, index) => line.classList.toggle("at-fault", index + 1 === number));
  }

  // Changes from one `source` that follow each other closely are undone together.
  remember(source) {
    if (this.value === this.steps[this.at]) return;
    const time = performance.now();
    if (!source || source !== this.last.source || time - this.last.time > ONE_STEP_MS) this.at++;
    this.steps.splice(this.at, Infinity, this.value);
    this.last = { source, time };
  }

  canStep(by) {
    return this.at + by in this.steps;
  }

  step(by) {
    if (!this.canStep(by)) return;
    this.last = {};
    this.put(this.steps[(this.at += by)]);
  }
}

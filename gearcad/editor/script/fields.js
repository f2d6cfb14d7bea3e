// The field of one key. A value is { text, inner }, and `send(path, cells)` changes the design.
const UNIT_SIGNS = { degrees: "°", percent: "%" };
const STEPS = { ArrowUp: 1, ArrowDown: -1 };

const isList = (value) => Array.isArray(value?.inner);
const isTable = (value) => Boolean(value?.inner) && !isList(value);
const valueAt = (value, path) =>
  path.reduce((outer, part) => (outer?.inner && Object.hasOwn(outer.inner, part) ? outer.inner[part] : undefined), value);

// One more or less in the last place of the number that a text starts with; null if there is none.
function stepped(text, by, bounds) {
  const [, number, decimals = "", unit] = /^(-?\d+(?:\.(\d+))?)( [^\d/]*|)$/.exec(text) ?? [];
  if (number === undefined) return null;
  const next = Number((Number(number) + by * 10 ** -decimals.length).toFixed(decimals.length));
  const isOutside = bounds && !unit && (next < bounds[0] || next > bounds[1]);
  return isOutside ? null : next.toFixed(decimals.length) + unit;
}

class Field {
  constructor(key, path, send) {
    Object.assign(this, { key, path, send, id: path.join("."), groups: new Map(), isWritten: false });
    const sides = key.sides.length ? key.sides : [""];
    this.cells = key.type === "table" ? [] : sides.map((side, index) => this.makeCell(side, index));
    const unit = element("small", {}, UNIT_SIGNS[key.unit] ?? key.unit);
    const help = key.type === "text" && key.path.length > 1 ? [key.help, key.allowed] : [key.help || key.allowed];
    this.fault = element("p", { className: "fault", id: `fault-${this.id}`, hidden: true });
    this.inner = element("div", { className: "inner" });
    this.node = element(
      "div",
      { className: "field" },
      element("div", { className: "sides", ariaHidden: true }, ...key.sides.map((side) => element("span", {}, side))),
      element("label", { htmlFor: this.cells[0]?.id ?? "", title: this.id }, key.label, " ", unit),
      element("div", { className: "cells" }, ...this.cells),
      element("p", { className: "help", id: `help-${this.id}` }, help.filter(Boolean).join(": ")),
      this.fault,
      this.inner,
    );
    this.node.dataset.key = this.id;
    if (key.type === "table") {
      const add = element("button", { type: "button", ariaLabel: `Add to ${key.label}` }, "Add");
      add.addEventListener("click", () => send([...path, this.rows.length], [this.rows.at(-1)?.text ?? "{}"]));
      this.node.append(add);
    }
  }

  makeCell(side, index) {
    const { key } = this;
    const isChoice = key.type === "choice" || key.type === "boolean";
    const cell = isChoice ? this.makeSelect() : this.makeInput();
    Object.assign(cell, { id: `${this.id}-${index}`, title: key.allowed });
    if (side) cell.ariaLabel = `${key.label}, ${side}`;
    cell.setAttribute("aria-describedby", `fault-${this.id} help-${this.id}`);
    return cell;
  }

  makeSelect() {
    const { choices, type, fields } = this.key;
    const words = type === "boolean" ? ["true", "false"] : choices;
    const select = element("select", {}, new Option("", ""), ...words.map((word) => new Option(word)));
    // The last option stands for a table, or else for a value that is none of the words.
    select.append(element("option", { hidden: !fields.length }));
    select.addEventListener("change", () => this.submit());
    return select;
  }

  // An emptied cell counts once it is left, so that retyping a value does not remove its key.
  makeInput() {
    const input = element("input", { spellcheck: false, autocomplete: "off" });
    input.addEventListener("input", () => input.value.trim() && this.submit());
    input.addEventListener("change", () => input.value.trim() || this.submit());
    input.addEventListener("keydown", (event) => {
      const by = STEPS[event.key] * (event.shiftKey ? 10 : 1);
      const next = by ? stepped(input.value || input.placeholder, by, this.key.bounds) : null;
      if (next === null) return;
      event.preventDefault();
      input.value = next;
      this.submit();
    });
    return input;
  }

  submit() {
    this.send(this.path, this.cells.map((cell) => cell.value));
  }

  // The field in which the user is typing keeps its text, unless `force` is set.
  show(value, force) {
    const { key, cells } = this;
    this.isWritten ||= Boolean(value);
    const isSplit = cells.length > 1 && isList(value) && value.inner.length === cells.length;
    const isShared = key.count === "each" && value && !isList(value);
    const isTyping = !force && cells.includes(document.activeElement);
    cells.forEach((cell, index) => {
      const own = isSplit ? value.inner[index] : index === 0 || (isShared && key.default[index]) ? value : undefined;
      const fallback = key.default[index] || (isShared && index ? (isTable(value) ? "the same" : value.text) : "");
      if (cell.options) this.choose(cell, own, fallback);
      else if (!isTyping) cell.value = own?.text ?? "";
      cell.placeholder = fallback || (key.required ? "required" : "");
    });
    if (!key.fields.length) return;
    this.rows = isList(value) ? value.inner : [];
    const tables = isTable(value) ? [[this.path, value]] : this.rows.map((row, n) => [[...this.path, n], row]);
    this.showTables(tables.filter(([, table]) => isTable(table)), force);
  }

  choose(select, value, fallback) {
    const [unset, other] = [select.options[0], select.options[select.length - 1]];
    const text = value?.text ?? "";
    const isWord = [...select.options].slice(0, -1).some((option) => option.value === text);
    const isNamed = text && this.key.fields.some((field) => field.path.at(-1) === "name");
    unset.text = fallback ? `(${fallback})` : "";
    other.value = isWord ? (isNamed ? `{ name = ${JSON.stringify(text)} }` : "{}") : text;
    other.text = isWord || isTable(value) ? "custom…" : text;
    other.hidden = other.disabled = isWord && !this.key.fields.length;
    select.value = text;
    select.classList.toggle("unset", !text);
  }

  // A group of fields for each table that the value is, or lists.
  showTables(tables, force) {
    const { key } = this;
    const ids = tables.map(([path]) => path.join("."));
    if (ids.join() !== [...this.groups.keys()].join()) {
      const groupOf = ([path]) => {
        const place = path.at(-1);
        const title = key.type === "table" ? `${key.label}, no. ${place + 1}` : (key.sides[place] ?? key.label);
        return this.groups.get(path.join(".")) ?? new Group(title, path, key.fields, this.send, key.type === "table");
      };
      this.groups = new Map(tables.map((table, n) => [ids[n], groupOf(table)]));
      this.inner.replaceChildren(...[...this.groups.values()].map((group) => group.node));
    }
    tables.forEach(([, table], n) => this.groups.get(ids[n]).show(table, force));
  }
}

// The form: a group of fields for each table of the design file.
const SHOWN_WITHOUT_USUAL = 3;

// The usual keys of a table and those that the file states; the others on demand.
class Group {
  constructor(title, path, keys, send, isRemovable) {
    Object.assign(this, { path, id: path.join("."), isOpen: false, wanted: "" });
    const usual = keys.filter((key) => key.usual || key.required);
    this.usual = usual.length || !path.length ? usual : keys.slice(0, SHOWN_WITHOUT_USUAL);
    const ordered = [...new Set([...this.usual, ...keys])];
    this.fields = ordered.map((key) => new Field(key, [...path, key.path.at(-1)], send));
    this.remove = element("button", { type: "button", className: "quiet", ariaLabel: `Remove ${title}` }, "Remove");
    this.remove.addEventListener("click", () => send(path, [""]));
    this.more = element("button", { type: "button", className: "quiet more" });
    this.more.addEventListener("click", () => {
      this.isOpen = !this.isOpen;
      this.arrange();
    });
    this.fault = element("p", { className: "fault", hidden: true });
    const heading = element("div", { className: "heading" }, element("h2", {}, title), isRemovable ? this.remove : "");
    const nodes = [heading, this.fault, ...this.fields.map((field) => field.node), this.more];
    this.node = element("div", { className: "keys", role: "group", ariaLabel: title }, ...nodes);
  }

  show(table, force) {
    this.isStated = Boolean(table);
    for (const field of this.fields) field.show(valueAt(table, field.path.slice(-1)), force);
    this.arrange();
  }

  // While the user looks for a key, only those with the `wanted` words show.
  arrange() {
    const words = this.wanted.toLowerCase().split(/[\s_]+/).filter(Boolean);
    const isMain = (field) => this.usual.includes(field.key) || field.isWritten || !field.fault.hidden;
    const isFound = ({ id, key }) => words.every((word) => `${id} ${key.help}`.toLowerCase().includes(word));
    let sides = "";
    for (const field of this.fields) {
      field.node.hidden = !(words.length ? isFound(field) : this.isOpen || isMain(field));
      if (field.node.hidden || !field.key.sides.length) continue;
      field.node.classList.toggle("with-sides", sides !== (sides = field.key.sides.join()));
    }
    const others = this.fields.filter((field) => !isMain(field)).length;
    this.more.textContent = this.isOpen ? "Fewer keys" : `${others} more ${others === 1 ? "key" : "keys"}`;
    this.more.ariaExpanded = this.isOpen;
    this.more.hidden = !others || words.length > 0;
    this.remove.hidden = !this.isStated;
    this.node.hidden = words.length ? this.fields.every((field) => field.node.hidden) : !this.isStated;
  }

  // The group itself, its fields, and all within them.
  get places() {
    return [this, ...this.fields.flatMap((field) => [field, ...[...field.groups.values()].flatMap((g) => g.places)])];
  }
}

class Form {
  constructor(node, find, send) {
    Object.assign(this, { node, find, send, kind: null, groups: [] });
    find.addEventListener("input", () => this.arrange());
  }

  async load(kind) {
    const keys = await ask(addressOf(`/forms/${kind}`));
    const tableOf = (key) => key.path.slice(0, -1).join(".");
    // The kind's own table comes first, and the keys above all tables last.
    const rank = (table) => (table.split(".")[0] === kind ? 0 : table ? 1 : 2);
    const tables = [...new Set(keys.map(tableOf))].sort((a, b) => rank(a) - rank(b));
    this.groups = tables.map((table) => {
      const own = keys.filter((key) => tableOf(key) === table);
      const path = own[0].path.slice(0, -1);
      const group = new Group(path.join(" › ") || "Name and units", path, own, this.send, table && table !== kind);
      group.add = element("button", { type: "button", ariaLabel: `Add ${path.join(" ")}` }, `+ ${path.join(" › ")}`);
      group.add.addEventListener("click", async () => {
        await this.send(path, ["{}"]);
        group.node.querySelector(".field:not([hidden]) :is(input, select, button)")?.focus();
      });
      return group;
    });
    this.adding = element("div", { className: "choices" }, ...this.groups.map((group) => group.add));
    this.nothing = element("p", { className: "note" }, "No key has these words.");
    this.node.replaceChildren(...this.groups.map((group) => group.node), this.adding, this.nothing);
    this.kind = kind;
  }

  // With no kind, the text cannot be read, and the form waits for that to be mended.
  async show({ kind, values }, force) {
    this.node.disabled = !kind;
    if (!kind) return;
    if (kind !== this.kind) await this.load(kind);
    for (const group of this.groups) {
      group.show(valueAt(values, group.path), force);
      group.add.hidden = group.isStated || !valueAt(values, group.path.slice(0, -1));
    }
    this.arrange();
  }

  arrange() {
    if (!this.kind) return;
    for (const group of this.groups) Object.assign(group, { wanted: this.find.value }).arrange();
    this.adding.hidden = Boolean(this.find.value.trim());
    this.nothing.hidden = this.groups.some((group) => !group.node.hidden);
  }

  get places() {
    return this.groups.flatMap((group) => group.places);
  }

  // The ids of the fields whose values differ between two readings.
  differences(before, after) {
    const fields = this.places.filter((place) => place.cells?.length && !place.groups.size);
    return fields.filter(({ path }) => valueAt(before, path)?.text !== valueAt(after, path)?.text).map(({ id }) => id);
  }

  // A fault stands at its key. One of a whole table, or of the design, stands at the `suspect`.
  showFault(fault, suspect) {
    const within = (id, outer) => `${id}.`.startsWith(`${outer}.`);
    const names = [fault?.key, fault?.key?.replace(/\.\d+/g, "")];
    const around = this.places.filter(({ id }) => names.some((name) => name && within(name, id)));
    let place = around.sort((a, b) => a.id.length - b.id.length).at(-1);
    if (fault && !place?.cells && suspect && (!place || within(suspect, place.id))) {
      place = this.places.find(({ id }) => id === suspect) ?? place;
    }
    for (const one of this.places) {
      one.fault.hidden = one !== place;
      one.fault.textContent = one === place ? fault.message : "";
      for (const cell of one.cells ?? []) cell.ariaInvalid = one === place;
    }
    for (const group of this.places) group.arrange?.();
  }
}

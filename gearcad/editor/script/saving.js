// The file on disk: its name, its text and its checksum when it was last read or written.
class DesignFile {
  // `onChange` gets the file's text if that is to replace the page's.
  constructor(saved, text, onChange) {
    Object.assign(this, { saved, text, onChange, dialog: byId("save-dialog") });
    const saveNew = () => this.write({ name: byId("save-name").value, checksum: null });
    byId("save-new").addEventListener("click", saveNew);
    byId("save-name").addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      saveNew();
    });
    byId("save-close").addEventListener("click", () => this.dialog.close());
    byId("save-reload").addEventListener("click", () => this.reload());
    addEventListener("beforeunload", (event) => this.isChanged && event.preventDefault());
  }

  get isChanged() {
    return this.text.value !== this.saved.text;
  }

  show() {
    const { name, checksum } = this.saved;
    byId("file-name").textContent = name;
    byId("file-state").textContent = !checksum ? "not saved" : this.isChanged ? "changed" : "saved";
    document.title = `${this.isChanged ? "• " : ""}${name}: gearcad`;
  }

  save() {
    return this.saved.checksum ? this.write(this.saved) : this.askForName();
  }

  askForName(fault) {
    const isConflict = fault?.status === 409;
    const advice = isConflict ? ". Save your version under another name, or load the file; Undo then brings yours back." : "";
    byId("save-fault").textContent = fault ? fault.message + advice : "";
    if (this.dialog.open) return;
    byId("save-reload").hidden = !isConflict;
    byId("save-name").value = this.saved.name.replace(/(?=\.toml$)/, this.saved.checksum ? "-2" : "");
    this.dialog.showModal();
    byId("save-name").select();
  }

  write({ name, checksum }) {
    return this.take(ask(addressOf("/file"), { name, checksum, text: this.text.value }), false);
  }

  reload() {
    return this.take(ask(addressOf("/file", { file: this.saved.name })), true);
  }

  async take(answer, replacesText) {
    try {
      this.saved = await answer;
    } catch (fault) {
      return this.askForName(fault);
    }
    this.dialog.close();
    history.replaceState(null, "", addressOf("/", { file: this.saved.name }));
    this.onChange(replacesText ? this.saved.text : undefined);
  }
}

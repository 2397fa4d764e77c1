// The answer in its three forms: grids, text and file. The one on show is the one that is sent.
//
// `work.agreed` holds the text and the written-out grids as they were when they last said the same. On a switch,
// the side that changed since is carried to the other. If both did, each stays, and the student may choose.

import { Canvas } from "./canvas.js";
import { button, html, notation, t } from "./dom.js";
import { Draft, load } from "./draft.js";
import { placeOfSlot } from "./geometry.js";
import { GridView } from "./grid.js";
import { Upload } from "./upload.js";
import { blankRows, write } from "./writing.js";

export class Editor {
  constructor(root, page, server, onChange) {
    Object.assign(this, { root, page, server, onChange, grids: page.grids, turn: 0 });
    this.textarea = root.querySelector("textarea");
    this.tabs = [...root.querySelectorAll("[role=tab]")];
    this.draft = this.#restore();
    const tell = (text) => this.tell(text);
    this.views = new Map(this.grids.map((grid) => [grid.name, new GridView(grid, this.draft, tell)]));
    const drawn = [...this.views.values()].find((view) => view.grid.sort === "automaton");
    this.canvas = drawn && new Canvas(drawn, this.draft);
    const parts = [...this.views.values()].flatMap((view) => (view === drawn ? [this.canvas, view] : [view]));
    root.querySelector(".sheet-parts")?.append(...parts.map((part) => part.element));
    const onFile = () => this.show("file");
    this.upload = new Upload(root, {
      key: `${page.key} file`,
      mostBytes: page.mostBytes,
      tell,
      onChange: onFile,
    });
    this.#listen();
    this.render();
  }

  get work() {
    return this.draft.work;
  }

  get #blank() {
    return Object.fromEntries(this.grids.map((grid) => [grid.name, blankRows(grid)]));
  }

  /** If the exercise has changed and its grids with it, what they held is kept as text. */
  #restore() {
    const shape = JSON.stringify(this.grids.map(shapeOf));
    const saved = load(this.page.key);
    this.isFresh = !saved?.work;
    const mode = this.grids.length ? "grids" : "text";
    let work = { mode, rows: this.#blank, places: [], text: "", agreed: { text: "", written: "" } };
    if (saved?.shape === shape) {
      work = saved.work;
    } else if (!this.isFresh) {
      const { text, mode: was } = saved.work;
      work.mode = was === "file" ? was : "text";
      work.text = (was === "grids" && saved.written) || text || saved.written;
      this.tell(t("exercise_changed"));
    }
    return new Draft(this.page.key, {
      work,
      past: saved?.shape === shape ? saved.past : [],
      extra: () => ({ shape, written: this.written.text }),
      onChange: () => {
        this.isFresh = false;
        this.turn += 1;
        this.render();
        this.onChange();
      },
    });
  }

  get written() {
    return write(this.grids, this.work.rows);
  }

  /** {text} or {file}; null if there is nothing to send. */
  get answer() {
    if (this.work.mode === "file") return this.upload.file && { file: this.upload.file };
    const text = this.work.mode === "text" ? this.work.text : this.written.text;
    return text.trim() ? { text } : null;
  }

  /** Whether the grids now hold this answer, as they wrote it or as it was carried into them. */
  holds({ text }) {
    const { agreed } = this.work;
    return this.written.text === text || (agreed.text === text && agreed.written === this.written.text);
  }

  #listen() {
    const { root, tabs, textarea, draft } = this;
    const on = (action, listener) =>
      root.querySelector(`[data-do=${action}]`)?.addEventListener("click", listener);
    on("undo", () => this.#travel("undo"));
    on("redo", () => this.#travel("redo"));
    on("open-file", () => this.#transcribe({ file: this.upload.file }));
    textarea.addEventListener("input", () => draft.change((work) => (work.text = textarea.value), "text"));
    tabs.forEach((tab, n) => {
      tab.addEventListener("click", () => this.switchTo(tab.dataset.mode));
      tab.addEventListener("keydown", ({ key }) => {
        const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
        const other = step && tabs.at((n + step) % tabs.length);
        other?.focus();
        other?.click();
      });
    });
    root.addEventListener("keydown", (event) => {
      const key = event.key?.toLowerCase();
      if (!(event.ctrlKey || event.metaKey) || event.altKey || !["z", "y"].includes(key)) return;
      event.preventDefault();
      this.#travel(key === "y" || event.shiftKey ? "redo" : "undo");
    });
  }

  #travel(way) {
    this.#forgetMarks();
    this.tell(null);
    this.draft[way]();
  }

  #forgetMarks() {
    for (const view of this.views.values()) view.forgetMarks();
  }

  render() {
    const { root, work, draft, textarea } = this;
    root.dataset.mode = work.mode;
    for (const tab of this.tabs) {
      const isShown = tab.dataset.mode === work.mode;
      tab.setAttribute("aria-selected", isShown);
      tab.tabIndex = isShown ? 0 : -1;
      document.getElementById(tab.getAttribute("aria-controls")).hidden = !isShown;
    }
    if (textarea.value !== work.text) textarea.value = work.text;
    textarea.rows = Math.min(Math.max(work.text.split("\n").length + 1, 8), 30);
    for (const view of this.views.values()) view.render();
    this.canvas?.render();
    root.querySelector("[data-do=undo]").setAttribute("aria-disabled", !draft.past.length);
    root.querySelector("[data-do=redo]").setAttribute("aria-disabled", !draft.future.length);
    const isSaved = work.mode === "file" ? this.upload.isSaved : draft.isSaved;
    root.querySelector(".draft-state").textContent = this.isFresh
      ? ""
      : t(isSaved ? "draft_saved" : "draft_not_saved");
  }

  tell(text, action) {
    const notice = text && html("p", { class: "note" }, html("span", {}, ...notation(text)), action);
    this.root.querySelector(".editor-notice").replaceChildren(...(notice ? [notice] : []));
  }

  show(mode) {
    this.tell(null);
    this.work.mode = mode;
    this.draft.save();
  }

  async switchTo(mode) {
    const { text, agreed } = this.work;
    const written = this.written.text;
    const [isTextNew, areGridsNew] = [
      text !== agreed.text && text.trim(),
      written !== agreed.written && written,
    ];
    if (mode === "grids" && isTextNew && !areGridsNew) return this.#transcribe({ text });
    this.show(mode);
    if (mode === "file") return;
    if (isTextNew && areGridsNew) {
      const carry = mode === "text" ? () => this.#writeOut() : () => this.#transcribe({ text });
      this.tell(t("differs"), button(t(mode === "text" ? "take_editor" : "take_text"), carry));
    } else if (mode === "text" && written && (areGridsNew || !text.trim())) {
      this.#writeOut();
    }
  }

  #writeOut() {
    const { text } = this.written;
    this.tell(null);
    this.draft.change((work) => Object.assign(work, { text, agreed: { text, written: text } }));
  }

  /** The server's reading of an answer; null if the student has moved on in the meantime. */
  async #read(answer) {
    const turn = (this.turn += 1);
    this.root.setAttribute("aria-busy", true);
    const read = await this.server.transcribe(answer).catch((error) => ({ problem: error.message }));
    this.root.removeAttribute("aria-busy");
    return turn === this.turn ? read : null;
  }

  #fill(work, read, { text }) {
    this.#forgetMarks();
    Object.assign(work, { mode: "grids", rows: { ...this.#blank, ...read.rows } });
    if (read.graph) work.places = placesFor(read.graph.states, new Map(work.places));
    if (text !== undefined) work.agreed = { text, written: this.written.text };
  }

  /** Carries an answer into the grids. If it cannot be, they stay as they are. */
  async #transcribe(answer) {
    const read = await this.#read(answer);
    if (!read) return;
    if (read.problem) {
      if (!answer.file) this.show("grids");
      return this.tell(t(answer.file ? "file_not_carried" : "text_not_carried", { problem: read.problem }));
    }
    this.tell(null);
    this.draft.change((work) => this.#fill(work, read, answer));
  }

  /** Puts an earlier answer in place of the draft, which one Undo brings back. */
  async open(answer) {
    if (answer.file) return this.upload.set(answer.file);
    if (this.grids.length && this.holds(answer)) return this.show("grids");
    const read = this.grids.length ? await this.#read(answer) : {};
    if (!read) return;
    const replaces = !this.isFresh;
    this.draft.change((work) => {
      Object.assign(work, { mode: "text", text: answer.text });
      if (read.rows) this.#fill(work, read, answer);
    });
    this.tell(replaces && t("reopened"));
  }
}

/** What a draft's rows depend on, whatever the language. */
function shapeOf({ name, columns, cells }) {
  return [name, columns.map((column) => column.key), cells.flat().map((cell) => cell.at)];
}

/** The student's own layout stays, unless most of the states are new to it. */
function placesFor(states, known) {
  const kept = states.filter(({ name }) => known.has(name));
  if (2 * kept.length > states.length) return kept.map(({ name }) => [name, known.get(name)]);
  return states.map(({ name, slot }) => [name, placeOfSlot(slot)]);
}

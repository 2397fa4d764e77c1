// A grid of text fields that works like a spreadsheet: arrow keys, Enter, and paste.

import { Automaton } from "./automaton.js";
import { button, html, notation, t } from "./dom.js";
import { cellsOf, liftMarks, paste } from "./paste.js";
import { blankRow, isBlank, isFixed, nameColumn } from "./writing.js";

const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const AS_TYPED = {
  type: "text",
  autocomplete: "off",
  autocapitalize: "off",
  autocorrect: "off",
  spellcheck: "false",
};

export class GridView {
  /** `grid` is the sheet's description; the rows are in the draft. `tell` shows a notice. */
  constructor(grid, draft, tell) {
    Object.assign(this, { grid, draft, tell, marks: [], controls: [] });
    this.body = html(grid.sort === "field" ? "div" : "tbody", {
      keydown: (event) => this.#onKey(event),
      paste: (event) => this.#onPaste(event),
    });
    this.element = html(
      "section",
      { class: `sheet-part sheet-${grid.sort}`, "data-grid": grid.name },
      html("h3", {}, grid.title),
      grid.help && html("p", { class: "aside" }, ...notation(grid.help)),
      grid.sort === "field" ? this.body : html("div", { class: "cells-frame" }, this.#table()),
    );
  }

  get rows() {
    return this.draft.work.rows[this.grid.name];
  }

  #table() {
    const { grid } = this;
    const heading = (column) => html("th", { scope: "col", class: column.mark && "tick" }, column.heading);
    const lead = (isFixed(grid) || grid.sort === "steps") && html("td");
    const head = html("tr", {}, lead, ...grid.columns.map(heading), !isFixed(grid) && html("td"));
    return html("table", { class: "cells", "aria-label": grid.title }, html("thead", {}, head), this.body);
  }

  /** Brings the fields up to date in place, so that the focus and the caret stay where they are. */
  render() {
    const { grid, rows } = this;
    if (!isFixed(grid) && !(rows.length && isBlank(rows.at(-1)))) rows.push(blankRow(grid));
    while (this.controls.length < rows.length) this.body.append(this.#row(this.controls.length));
    while (this.controls.length > rows.length) {
      const hadFocus = this.controls.pop().includes(document.activeElement);
      this.body.lastChild.remove();
      if (hadFocus) this.focus(this.controls.length - 1, nameColumn(grid));
    }
    const markOf = new Map(this.marks.map((mark) => [`${mark.row} ${mark.column ?? ""}`, mark]).reverse());
    rows.forEach((cells, row) =>
      cells.forEach((text, column) => {
        const input = this.controls[row][column];
        if (input.type === "checkbox") input.checked = Boolean(text);
        else if (input.value !== text) input.value = text;
        if (input.type === "text") input.size = Math.min(Math.max(text.length + 1, 3), 60);
        showMark(input, markOf.get(`${row} ${column}`) ?? markOf.get(`${row} `));
      }),
    );
  }

  #row(row) {
    const { grid } = this;
    const heading = isFixed(grid) ? grid.headings[row] : t("row", { number: row + 1 });
    const inputs = grid.columns.map((column, n) => this.#input(row, n, [heading, column.heading]));
    const tools = isFixed(grid) ? [] : this.#rowTools(row);
    this.controls.push([...inputs, ...tools]);
    if (grid.sort === "field") return html("div", { class: "cell" }, inputs[0]);
    return html(
      "tr",
      {},
      isFixed(grid) && html("th", { scope: "row" }, heading),
      grid.sort === "steps" && html("th", { scope: "row" }, row + 1),
      ...inputs.map((input) =>
        html("td", { class: input.type === "checkbox" ? "cell tick" : "cell" }, input),
      ),
      tools.length > 0 && html("td", { class: "row-tools" }, ...tools),
    );
  }

  #input(row, column, names) {
    const { mark } = this.grid.columns[column];
    const input = html("input", {
      ...(mark ? { type: "checkbox" } : AS_TYPED),
      "aria-label": this.grid.sort === "field" ? this.grid.title : names.join(", "),
      input: () => this.#set(row, column, mark ? (input.checked ? mark : "") : input.value),
    });
    if (column && column === nameColumn(this.grid)) {
      let before;
      input.addEventListener("focus", () => (before = input.value.trim()));
      input.addEventListener("change", () => {
        this.#named(row, before);
        before = input.value.trim();
      });
    }
    return input;
  }

  #set(row, column, text) {
    this.marks = this.marks.filter((mark) => mark.row !== row || (mark.column ?? column) !== column);
    this.draft.change(() => (this.rows[row][column] = text), `${this.grid.name} ${row} ${column}`);
  }

  #named(row, before) {
    const { grid } = this;
    this.draft.change(
      (work) => {
        liftMarks(grid, this.rows[row]);
        if (grid.sort === "automaton")
          new Automaton(grid, work).follow(before, this.rows[row][nameColumn(grid)].trim());
      },
      `${grid.name} ${row} ${nameColumn(grid)}`,
    );
  }

  /** Tab goes from cell to cell; the arrow keys reach these too. */
  #rowTools(row) {
    const tool = (sign, key, edit) => {
      const label = t(key, { number: row + 1 });
      const click = () => {
        this.forgetMarks();
        this.draft.change(edit);
      };
      return button(sign, click, { class: "row-tool", "aria-label": label, title: label, tabindex: -1 });
    };
    const remove = (work) =>
      this.grid.sort === "automaton" ? new Automaton(this.grid, work).remove(row) : this.rows.splice(row, 1);
    const insert = () => this.rows.splice(row, 0, blankRow(this.grid));
    return [
      ...(this.grid.sort === "steps" ? [tool("+", "insert_row", insert)] : []),
      tool("×", "delete_row", remove),
    ];
  }

  #placeOf(control) {
    const row = this.controls.findIndex((controls) => controls.includes(control));
    return [row, this.controls[row].indexOf(control)];
  }

  #onKey(event) {
    const { target, key } = event;
    if (event.isComposing || event.altKey || event.shiftKey || this.grid.sort === "field") return;
    const [row, column] = this.#placeOf(target);
    const isText = target.type === "text";
    if (event.ctrlKey || event.metaKey) {
      if (key !== "d" || !row || !isText) return;
      this.#set(row, column, this.rows[row - 1][column]);
    } else if (key === "Enter" && target.type !== "button") {
      this.focus(row + 1, isFixed(this.grid) ? column : nameColumn(this.grid));
    } else if (key in MOVES) {
      if (isText && key === "ArrowLeft" && target.selectionStart > 0) return;
      if (isText && key === "ArrowRight" && target.selectionEnd < target.value.length) return;
      this.focus(row + MOVES[key][0], column + MOVES[key][1]);
    } else {
      return;
    }
    event.preventDefault();
  }

  #onPaste(event) {
    const block = cellsOf(event.clipboardData.getData("text/plain"));
    if (block.length === 1 && block[0].length === 1) return;
    event.preventDefault();
    if (this.grid.sort === "field") return this.tell(t("paste_as_text"));
    let left;
    this.forgetMarks();
    this.draft.change(() => (left = paste(this.grid, this.rows, block, ...this.#placeOf(event.target))));
    if (left) this.tell(t("paste_left_over", { count: left }));
  }

  focus(row, column) {
    const control = this.controls[row]?.[column ?? nameColumn(this.grid)];
    control?.focus();
    if (control?.type === "text") control.select();
  }

  /** The server counts only rows that were written; one past them is the next to fill. */
  rowOf(written) {
    if (isFixed(this.grid)) return written;
    const filled = [...this.rows.keys()].filter((row) => !isBlank(this.rows[row]));
    return filled[written] ?? (filled.at(-1) ?? -1) + 1;
  }

  forgetMarks() {
    this.marks = [];
  }
}

function showMark(input, mark) {
  input.parentElement.classList.toggle("is-wrong", Boolean(mark && !mark.carried));
  input.parentElement.classList.toggle("is-carried", Boolean(mark?.carried));
  const described = { "aria-invalid": mark && "true", title: mark?.message };
  for (const [name, value] of Object.entries(described)) {
    if (value) input.setAttribute(name, value);
    else input.removeAttribute(name);
  }
}

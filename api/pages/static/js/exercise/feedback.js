// Show a result, and tie its findings to the places in the answer that they are about.

import { button, html, t } from "./dom.js";
import { stepper, stepperWithDrawing } from "./stepper.js";
import { cellAt } from "./writing.js";

const AROUND = 60; // characters shown on each side of a reading error

export const isSameAnswer = (first, second) =>
  first?.text === second?.text && first?.file?.data === second?.file?.data;

export class Feedback {
  constructor(root, editor) {
    Object.assign(this, { root, editor, answer: null, findings: [] });
  }

  /** `markup` is the server's rendering of the result of `answer`. */
  show(markup, answer) {
    const { root } = this;
    root.querySelector(".feedback-body").innerHTML = markup;
    root.hidden = false;
    this.answer = answer;
    this.stage = JSON.parse(root.querySelector("[data-stage]")?.dataset.stage ?? "{}");
    this.findings = [...root.querySelectorAll("[data-finding]")].map((element) => ({
      ...JSON.parse(element.dataset.finding),
      message: element.querySelector(".finding-message"),
      extras: element.appendChild(html("div", { class: "finding-extras" })),
    }));
    this.situation = null;
    for (const view of this.editor.views.values()) view.forgetMarks();
    this.update();
    this.editor.render();
  }

  /** After any change to the answer. Marks stay until their own cell is edited, so they can be mended in turn. */
  update() {
    const { editor, answer } = this;
    if (!answer) return;
    const isHeld = editor.work.mode === "grids" && editor.holds(answer);
    const isCurrent = isHeld || isSameAnswer(editor.answer, answer);
    this.root.querySelector(".feedback-stale").hidden = isCurrent;
    const situation = `${isHeld} ${isCurrent}`;
    if (situation === this.situation) return;
    this.situation = situation;
    this.#undock();
    if (isHeld) this.#mark();
    const isOnCanvas = isHeld && this.stage.isOwn && editor.canvas && !editor.canvas.element.hidden;
    const runs = this.findings.filter((finding) => finding.run && this.stage.graph);
    for (const finding of this.findings) {
      const extras = [
        finding.line && answer.text !== undefined && excerpt(answer.text, finding),
        isHeld && finding.cells.length > 0 && button(t("show"), () => this.#focusCell(finding.cells[0])),
        !isHeld &&
          isCurrent &&
          finding.line &&
          answer.text &&
          button(t("show"), () => this.#focusText(finding)),
        runs.includes(finding) && this.#run(finding, isOnCanvas, finding === runs[0]),
      ];
      finding.extras.replaceChildren(...extras.filter(Boolean));
    }
    if (isOnCanvas && runs.length) this.#dock(runs[0]);
    editor.render();
  }

  #mark() {
    const { views, written } = this.editor;
    for (const view of views.values()) view.forgetMarks();
    for (const finding of this.findings) {
      finding.cells = finding.marks.map((mark) => ({ ...mark, row: views.get(mark.grid).rowOf(mark.row) }));
      const unread =
        finding.line &&
        written.text === this.answer.text &&
        cellAt(written.origins, finding.line, finding.column);
      if (unread) finding.cells.push(unread);
      const message = finding.message.textContent;
      for (const cell of finding.cells) views.get(cell.grid).marks.push({ ...cell, message });
    }
  }

  #focusCell({ grid, row, column }) {
    this.editor.views.get(grid).focus(row, column);
  }

  #focusText({ line, column }) {
    const { textarea } = this.editor;
    const lines = textarea.value.split("\n");
    const before = [...(lines[line - 1] ?? "")].slice(0, column - 1).join("");
    const at = [...lines.slice(0, line - 1), before].join("\n").length;
    textarea.focus();
    textarea.setSelectionRange(at, at + 1);
  }

  #run(finding, isOnCanvas, isFirst) {
    if (!isOnCanvas) {
      const summary = html("summary", {}, t("step_through"));
      return html("details", { open: isFirst }, summary, stepperWithDrawing(finding.run, this.stage.graph));
    }
    return button(t("step_on_drawing"), () => {
      const { canvas } = this.editor;
      this.#dock(finding);
      canvas.element.scrollIntoView({ block: "nearest" });
      canvas.dock.querySelector(".stepper-next").focus({ preventScroll: true });
    });
  }

  #dock(finding) {
    const { canvas } = this.editor;
    const light = (lit) => {
      canvas.lit = lit;
      canvas.paint();
    };
    const title = html(
      "p",
      { class: "stepper-title" },
      t(`run_of_${finding.code === "extra_word" ? "extra" : "missing"}`),
    );
    const controls = stepper(finding.run, canvas.graph, light);
    controls.prepend(title);
    canvas.dock.replaceChildren(controls);
  }

  #undock() {
    const { canvas } = this.editor;
    if (!canvas) return;
    canvas.lit = null;
    canvas.dock.replaceChildren();
  }
}

/** The line that could not be read, with the place marked. Columns count characters, from 1. */
function excerpt(text, { line, column }) {
  const characters = [...(text.split(/\r\n|\r|\n/)[line - 1] ?? "")];
  const cut = (from, to) => characters.slice(Math.max(from, 0), to).join("");
  const place = html("mark", {}, cut(column - 1, column) || " ");
  return html(
    "pre",
    { class: "notation wrapped excerpt" },
    cut(column - 1 - AROUND, column - 1),
    place,
    cut(column, column + AROUND),
  );
}

// The controls for the state or arrow that is selected on the canvas.

import { button, html, t, toggle } from "./dom.js";

export function inspect(canvas) {
  const { selected } = canvas;
  if (!selected) return [html("p", { class: "aside" }, t(canvas.isMoving ? "move_help" : "draw_help"))];
  const controls = "state" in selected ? forState(canvas, selected.state) : forArrow(canvas, selected);
  return [...controls, button(t("delete"), () => canvas.removeSelected(), { class: "tool tool-danger" })];
}

function forState(canvas, id) {
  const state = canvas.graph.states.find((each) => each.id === id);
  const problem = html("span", { class: "inspector-problem", role: "alert" });
  const rename = ({ target }) => {
    const objection = canvas.automaton.objection(id, target.value.trim());
    problem.textContent = objection ? t(objection) : "";
    target.setAttribute("aria-invalid", Boolean(objection));
    if (!objection) canvas.edit((automaton) => automaton.rename(id, target.value.trim()), `rename ${id}`);
  };
  const field = {
    type: "text",
    value: state.name,
    size: 7,
    maxlength: 40,
    autocapitalize: "off",
    spellcheck: "false",
  };
  return [
    html("label", {}, t("name"), html("input", { ...field, input: rename })),
    toggle(t("start"), state.start, () => canvas.edit((automaton) => automaton.toggleStart(id))),
    toggle(t("accepting"), state.accepting, () => canvas.edit((automaton) => automaton.toggleAccepting(id))),
    button(t("loop"), () => canvas.connect(id, id)),
    problem,
  ];
}

function forArrow(canvas, { source, target }) {
  const { automaton } = canvas;
  const label = t("arrow_reads", { source: automaton.name(source), target: automaton.name(target) });
  const symbolButton = (symbol) =>
    toggle(symbol, canvas.selectedSymbols.includes(symbol), () => canvas.toggleSymbol(symbol), {
      class: "tool symbol",
    });
  return [html("span", {}, label), ...automaton.symbols.map(symbolButton)];
}

// Step through the run of a word, symbol by symbol.

import { button, classes, html, svg, t } from "./dom.js";
import { placeOfSlot } from "./geometry.js";
import { draw, frame } from "./picture.js";

/** `run.states` has the states before each symbol and after the last. `light` shows one step on a drawing. */
export function stepper(run, graph, light) {
  const { word } = run;
  const stuck = run.states.findIndex((states) => !states.length);
  const last = stuck < 0 ? word.length : stuck;
  const tape = html("ol", { class: "tape", "aria-label": t("word") });
  const status = html("p", { class: "stepper-status", "aria-live": "polite" });
  let step = 0;

  function go(to) {
    step = Math.min(Math.max(to, 0), last);
    const symbols = word.length ? word : ["ε"];
    const flags = (n) => ({ "is-read": n < step, "is-lit": n === step - 1 });
    tape.replaceChildren(...symbols.map((symbol, n) => html("li", { class: classes(flags(n)) }, symbol)));
    status.textContent = account(run, graph, step);
    back.setAttribute("aria-disabled", step === 0);
    next.setAttribute("aria-disabled", step === last);
    const [before, states] = [run.states[step - 1] ?? [], run.states[step]];
    const takes = (source, labels, target) =>
      states.includes(target) &&
      ((before.includes(source) && labels.includes(word[step - 1])) ||
        (states.includes(source) && labels.includes("ε")));
    light({ states, takes });
  }

  const back = button(t("back"), () => go(step - 1));
  const next = button(t("next"), () => go(step + 1), { class: "tool stepper-next" });
  const keydown = (event) => {
    const to = { ArrowLeft: step - 1, ArrowRight: step + 1, Home: 0, End: last }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    go(to);
  };
  go(0);
  const controls = html(
    "div",
    { class: "stepper-controls" },
    html("span", { class: "joined" }, back, next),
    tape,
  );
  return html("div", { class: "stepper", role: "group", "aria-label": t("run"), keydown }, controls, status);
}

function account({ word, states }, graph, step) {
  const shown = (names) => (names.length === 1 ? names[0] : `{${names.join(", ")}}`);
  const [here, symbol] = [states[step], word[step - 1]];
  if (!here.length) return t("run_stuck", { states: shown(states[step - 1] ?? []), symbol });
  const said = t(step ? "run_reads" : "run_starts", { states: shown(here), symbol });
  if (step < word.length) return said;
  const accepts = graph.states.some((state) => state.accepting && here.includes(state.name));
  return `${said} ${t(accepts ? "run_accepts" : "run_rejects")}`;
}

/** With a drawing of its own, for an automaton that is not on the canvas. `graph` is the server's. */
export function stepperWithDrawing(run, { states, edges }) {
  const graph = { edges, states: states.map((state, id) => ({ ...state, id, ...placeOfSlot(state.slot) })) };
  const surface = svg("svg", { class: "graph graph-still", role: "img", "aria-label": t("drawn_automaton") });
  const light = (lit) => {
    const box = draw(surface, graph, { lit });
    frame(surface, box);
    surface.setAttribute("width", box.right - box.left);
  };
  return html("div", { class: "staged" }, surface, stepper(run, graph, light));
}

// Draw an automaton with a mouse or a finger. Every gesture edits the rows of its transition table.

import { Automaton } from "./automaton.js";
import { button, html, svg, t, toggle } from "./dom.js";
import { distance, freePlace, radiusOf } from "./geometry.js";
import { inspect } from "./inspector.js";
import { draw, frame } from "./picture.js";

const SLACK = 8; // a press that strays less than this is a tap
const LEAST_WIDTH = 440; // a narrower canvas shows the drawing smaller
const MOST_DRAWN = 80; // rows

export class Canvas {
  /** `table` is the view of the same rows, whose marks are shown here too. */
  constructor(table, draft) {
    Object.assign(this, { table, draft, selected: null, gesture: null, isMoving: false, lit: null });
    this.surface = svg("svg", {
      class: "graph",
      role: "img",
      tabindex: 0,
      "aria-label": t("canvas"),
      pointerdown: (event) => this.#press(event),
      pointermove: (event) => this.#drag(event),
      pointerup: (event) => this.#release(event),
      pointercancel: () => this.#endGesture(),
      keydown: (event) => this.#onKey(event),
    });
    // A finger on a state draws; anywhere else it still scrolls the page.
    this.surface.addEventListener("touchstart", (event) => this.gesture?.state && event.preventDefault(), {
      passive: false,
    });
    this.modes = [false, true].map((isMoving) =>
      toggle(t(isMoving ? "move" : "draw"), !isMoving, () => this.#setMoving(isMoving)),
    );
    const add = () => this.edit((automaton) => automaton.add(freePlace(this.graph.states, this.#width)));
    this.inspector = html("div", { class: "inspector" });
    this.dock = html("div"); // for the controls of a run
    this.element = html(
      "div",
      { class: "canvas" },
      html(
        "div",
        { class: "canvas-tools" },
        html("span", { class: "joined" }, ...this.modes),
        button(t("add_state"), add),
      ),
      html("div", { class: "canvas-surface" }, this.surface),
      this.inspector,
      this.dock,
    );
    new ResizeObserver(() => this.graph && this.paint()).observe(this.surface);
  }

  get automaton() {
    return new Automaton(this.table.grid, this.draft.work);
  }

  get #width() {
    return Math.max(this.surface.clientWidth, LEAST_WIDTH);
  }

  get #selectedEdge() {
    return this.graph.edges.find(
      ({ source, target }) => source === this.selected?.source && target === this.selected?.target,
    );
  }

  get selectedSymbols() {
    return this.#selectedEdge?.symbols ?? [];
  }

  edit(change, typing) {
    this.table.forgetMarks();
    this.isEditing = true;
    this.draft.change(() => change(this.automaton), typing);
    this.isEditing = false;
  }

  render() {
    this.element.hidden = this.table.rows.length > MOST_DRAWN;
    this.graph = this.element.hidden ? { states: [], edges: [] } : this.automaton.graph(this.#width);
    // After a change made elsewhere, the same row may be another state.
    if (!this.isEditing) this.selected = null;
    this.paint();
    if (!(this.isEditing && this.inspector.querySelector("input:focus"))) this.#showInspector();
  }

  #showInspector() {
    const focused = [...this.inspector.children].indexOf(document.activeElement);
    this.inspector.replaceChildren(...inspect(this));
    if (focused >= 0)
      (this.selected ? this.inspector.children[focused] : this.surface)?.focus({ preventScroll: true });
  }

  paint() {
    const { graph, selected, lit, surface } = this;
    const unfinished =
      selected && "source" in selected && !this.#selectedEdge ? [{ ...selected, symbols: [] }] : [];
    const marked = new Set(this.table.marks.map((mark) => mark.row));
    const box = draw(
      surface,
      { ...graph, edges: [...graph.edges, ...unfinished] },
      { selected, lit, marked },
    );
    if (this.gesture) return; // the view must not shift under the pointer
    const height = (this.#width * surface.clientHeight) / (surface.clientWidth || 1) || 300;
    const view = {
      left: Math.min(0, box.left),
      top: Math.min(0, box.top),
      right: Math.max(this.#width, box.right),
      bottom: Math.max(height, box.bottom),
    };
    frame(surface, view);
    if (!graph.states.length) {
      surface.append(
        svg("text", { class: "invitation", x: view.right / 2, y: view.bottom / 2 }, t("empty_canvas")),
      );
    }
  }

  #select(selected) {
    this.selected = selected;
    this.paint();
    this.#showInspector();
  }

  #setMoving(isMoving) {
    this.isMoving = isMoving;
    this.modes.forEach((mode, n) => mode.setAttribute("aria-pressed", Boolean(n) === isMoving));
    this.surface.classList.toggle("is-moving", isMoving);
    this.#select(null);
  }

  /** The arrow exists once it has a symbol, which is asked for unless there is no choice. */
  connect(source, target) {
    this.#select({ source, target });
    const { symbols } = this.automaton;
    if (symbols.length === 1 && !this.#selectedEdge) this.toggleSymbol(symbols[0]);
  }

  toggleSymbol(symbol) {
    const { source, target } = this.selected;
    const isThere = this.selectedSymbols.includes(symbol);
    this.edit((automaton) => automaton.setMove(source, symbol, target, !isThere));
  }

  removeSelected() {
    const [{ state, source, target }, symbols] = [this.selected, this.selectedSymbols];
    this.selected = null;
    this.edit((automaton) => {
      if (state !== undefined) automaton.remove(state);
      for (const symbol of symbols) automaton.setMove(source, symbol, target, false);
    });
  }

  #pointOf({ clientX, clientY }) {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(this.surface.getScreenCTM().inverse());
    return { x: Math.round(x), y: Math.round(y) };
  }

  #stateAt(point) {
    return this.graph.states.findLast((state) => distance(state, point) <= radiusOf(state) + 6);
  }

  #press(event) {
    if (event.button || !event.isPrimary) return;
    const from = this.#pointOf(event);
    const state = this.#stateAt(from);
    const edge = event.target.closest(".edge")?.dataset;
    this.gesture = { from, state, edge, origin: { ...state }, moves: this.isMoving || event.shiftKey };
    this.surface.setPointerCapture(event.pointerId);
  }

  #drag(event) {
    const { gesture } = this;
    if (!gesture || !event.isPrimary) return;
    const point = this.#pointOf(event);
    const { state, from, origin } = gesture;
    gesture.hasMoved ||= distance(point, from) > SLACK;
    if (!state || !gesture.hasMoved) return;
    gesture.hasLeft ||= this.#stateAt(point) !== state;
    if (gesture.moves)
      Object.assign(state, { x: origin.x + point.x - from.x, y: origin.y + point.y - from.y });
    this.paint();
    if (!gesture.moves) {
      this.surface.prepend(
        svg("line", { class: "pulled", x1: state.x, y1: state.y, x2: point.x, y2: point.y }),
      );
    }
  }

  #release(event) {
    if (!this.gesture || !event.isPrimary) return;
    const { state, edge, from, moves, hasMoved, hasLeft } = this.gesture;
    const target = this.#stateAt(this.#pointOf(event));
    this.gesture = null;
    this.surface.focus({ preventScroll: true });
    if (state && hasMoved && moves) {
      this.draft.change(() => this.automaton.move(state.id, { x: state.x, y: state.y }));
    } else if (state && hasLeft) {
      if (target) this.connect(state.id, target.id);
      else this.paint();
    } else if (state) {
      this.#select({ state: state.id });
    } else if (edge) {
      this.#select({ source: Number(edge.source), target: Number(edge.target) });
    } else if (this.selected || this.isMoving || hasMoved) {
      this.#select(null);
    } else {
      this.edit((automaton) => automaton.add(from));
    }
  }

  #endGesture() {
    this.gesture = null;
    this.render();
  }

  #onKey(event) {
    const { key } = event;
    if (!this.selected || event.ctrlKey || event.metaKey) return;
    if (key === "Delete" || key === "Backspace") this.removeSelected();
    else if (key === "Escape") this.#select(null);
    else if ("source" in this.selected && this.automaton.symbols.includes(key)) this.toggleSymbol(key);
    else return;
    event.preventDefault();
  }
}

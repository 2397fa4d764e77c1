// Draw a graph: states {id, name, start, accepting, x, y} and edges {source, target, symbols}.

import { classes, svg } from "./dom.js";
import { arrow, loop, radiusOf, shortened, startArrow } from "./geometry.js";

const labelOf = (edge) => shortened(edge.symbols.join(", "), 24) || "?";
const isSame = (edge, other) => edge.source === other?.source && edge.target === other?.target;

/** Returns the box that holds it. `lit` is a step of a run; `marked` holds the ids of states to look at. */
export function draw(element, graph, { selected, lit, marked } = {}) {
  const states = new Map(graph.states.map((state) => [state.id, state]));
  const shapes = shapesOf(graph, states);
  const edges = graph.edges.map((edge) => {
    const shape = shapes.get(edge);
    const isLit = lit?.takes(states.get(edge.source).name, edge.symbols, states.get(edge.target).name);
    const flags = {
      edge: true,
      "is-selected": isSame(edge, selected),
      "is-lit": isLit,
      "is-unfinished": !edge.symbols.length,
    };
    return svg(
      "g",
      { class: classes(flags), "data-source": edge.source, "data-target": edge.target },
      svg("path", { class: "reach", d: shape.line }),
      ...strokes(shape),
      svg("text", shape.label, labelOf(edge)),
    );
  });
  const circles = graph.states.map((state) => {
    const [centre, radius] = [{ cx: state.x, cy: state.y }, radiusOf(state)];
    const flags = {
      state: true,
      "is-selected": selected?.state === state.id,
      "is-lit": lit?.states.includes(state.name),
      "is-marked": marked?.has(state.id),
    };
    return svg(
      "g",
      { class: classes(flags), "data-name": state.name },
      ...(state.start ? strokes(startArrow(state)) : []),
      svg("circle", { ...centre, r: radius, "data-state": state.id }),
      state.accepting && svg("circle", { ...centre, r: radius - 4, class: "ring" }),
      svg("text", { x: state.x, y: state.y }, shortened(state.name, 9)),
    );
  });
  element.replaceChildren(...edges, ...circles);
  return boxOf([
    ...graph.states.map((state) => [state, radiusOf(state) + (state.start ? 36 : 12), radiusOf(state) + 12]),
    ...graph.edges.map((edge) => [shapes.get(edge).label, 10 + 4.5 * labelOf(edge).length, 16]),
  ]);
}

const strokes = (shape) => [
  svg("path", { class: "line", d: shape.line }),
  svg("path", { class: "head", d: shape.head }),
];

function shapesOf(graph, states) {
  const shapes = new Map();
  const between = graph.edges.filter((edge) => edge.source !== edge.target);
  for (const edge of between) {
    const { source, target } = edge;
    const others = graph.states.filter(({ id }) => id !== source && id !== target);
    const hasReturn = between.some((other) => isSame(other, { source: target, target: source }));
    shapes.set(edge, arrow(states.get(source), states.get(target), labelOf(edge), others, hasReturn));
  }
  for (const edge of graph.edges.filter((each) => !shapes.has(each))) {
    const touching = between.filter((other) => [other.source, other.target].includes(edge.source));
    shapes.set(
      edge,
      loop(
        states.get(edge.source),
        labelOf(edge),
        touching.map((other) => shapes.get(other).control),
      ),
    );
  }
  return shapes;
}

function boxOf(extents) {
  return {
    left: Math.min(...extents.map(([{ x }, width]) => x - width)),
    right: Math.max(...extents.map(([{ x }, width]) => x + width)),
    top: Math.min(...extents.map(([{ y }, , height]) => y - height)),
    bottom: Math.max(...extents.map(([{ y }, , height]) => y + height)),
  };
}

export function frame(element, { left, top, right, bottom }) {
  element.setAttribute("viewBox", `${left} ${top} ${right - left} ${bottom - top}`);
}

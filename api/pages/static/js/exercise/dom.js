// Elements are built from parts and never from markup, so whatever a user typed stays text.

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...children.filter((child) => child || child === 0));
  return element;
}

/** A function among the attributes listens to the event of that name. */
export const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const button = (label, click, attributes = {}) =>
  html("button", { type: "button", class: "tool", click, ...attributes }, label);

export const toggle = (label, isOn, click, attributes = {}) =>
  button(label, click, { "aria-pressed": String(isOn), ...attributes });

export const classes = (flags) =>
  Object.keys(flags)
    .filter((name) => flags[name])
    .join(" ");

/** A message's backticks set off notation. */
export const notation = (text) =>
  text.split("`").map((piece, index) => (index % 2 ? html("code", {}, piece) : piece));

let words;

/** An entry of the catalogue `learn`, in the page's language. */
export function t(key, values = {}) {
  words ??= JSON.parse(document.querySelector("[data-words]").dataset.words);
  return words[key].replace(/\{(\w+)\}/g, (_, name) => values[name]);
}

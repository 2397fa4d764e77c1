// Buttons that type a symbol into the field that was last in use.

const IS_FIELD = "textarea, .cell input[type=text]";

export function palette(root) {
  const bar = root.querySelector(".palette");
  const buttons = [...bar.querySelectorAll("button")];
  let field = null;
  root.addEventListener("focusin", ({ target }) => {
    if (target.matches(IS_FIELD)) field = target;
  });
  // The field keeps the focus, and a phone its keyboard.
  bar.addEventListener("mousedown", (event) => event.preventDefault());
  bar.addEventListener("click", ({ target }) => {
    if (!buttons.includes(target)) return;
    const isShown = (each) => each?.offsetParent;
    const into = isShown(field) ? field : [...root.querySelectorAll(IS_FIELD)].find(isShown);
    const symbol = target.textContent;
    // Two names side by side would read as one.
    const before = into.value.slice(0, into.selectionStart);
    const needsBlank = bar.hasAttribute("data-spaced") && /[^\s[{]$/.test(before) && !/^[\]},]$/.test(symbol);
    into.setRangeText(needsBlank ? ` ${symbol}` : symbol, into.selectionStart, into.selectionEnd, "end");
    into.focus();
    into.dispatchEvent(new Event("input", { bubbles: true }));
  });
  // One stop for Tab, and the arrow keys within.
  buttons.forEach((each, n) => {
    each.tabIndex = n ? -1 : 0;
    each.addEventListener("keydown", ({ key }) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
      if (step) buttons.at((n + step) % buttons.length).focus();
    });
  });
}

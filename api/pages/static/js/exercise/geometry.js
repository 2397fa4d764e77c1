// Where states, arrows and labels go. A point is {x, y}, in the units of the drawing.

const SPACING = { x: 130, y: 115 };
const FIRST = { x: 75, y: 110 };
const BENDS = [0, 26, -26, 52, -52, 78, -78, 104, -104, 130, -130];

const plus = (point, direction, length) => ({
  x: point.x + direction.x * length,
  y: point.y + direction.y * length,
});
const heading = (angle) => ({ x: Math.cos(angle), y: Math.sin(angle) });
const angleTo = (from, to) => Math.atan2(to.y - from.y, to.x - from.x);
const pair = ({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`;

export const distance = (first, second) => Math.hypot(first.x - second.x, first.y - second.y);
export const shortened = (text, most) =>
  [...text].length > most ? [...text].slice(0, most - 1).join("") + "…" : text;
export const radiusOf = (state) => Math.max(24, 9 + 4.3 * [...shortened(state.name, 9)].length);

/** For the server's layout, which gives each state a column and a row. */
export const placeOfSlot = ([column, row]) => ({
  x: FIRST.x + column * SPACING.x,
  y: FIRST.y + row * SPACING.y,
});

export function freePlace(taken, width) {
  const columns = Math.max(3, Math.floor((width - 20) / SPACING.x));
  for (let n = 0; ; n += 1) {
    const place = placeOfSlot([n % columns, Math.floor(n / columns)]);
    if (taken.every((other) => distance(other, place) > 80)) return place;
  }
}

function head(tip, angle) {
  const barb = (side) => pair(plus(tip, heading(angle + side * 0.38), -11));
  return `M${pair(tip)}L${barb(1)}L${barb(-1)}Z`;
}

/** A label's centre, clear of the point on its arrow whatever its width. */
function beside(point, direction, label) {
  return plus(point, direction, 12 + Math.abs(direction.x) * 4.2 * ([...label].length - 1));
}

export function startArrow(state) {
  const tip = { x: state.x - radiusOf(state), y: state.y };
  return { line: `M${pair(tip)}h-28`, head: head(tip, 0) };
}

/** It bends as little as lets it pass the other states, and the arrow that comes back if there is one. */
export function arrow(source, target, label, others, hasReturn) {
  const angle = angleTo(source, target);
  const left = heading(angle - Math.PI / 2);
  const middle = { x: (source.x + target.x) / 2, y: (source.y + target.y) / 2 };
  const along = (bend, share) =>
    plus(
      plus(source, heading(angle), share * distance(source, target)),
      left,
      4 * bend * share * (1 - share),
    );
  const isClear = (bend) =>
    others.every((state) => {
      for (let share = 0.05; share < 1; share += 0.05) {
        if (distance(along(bend, share), state) < radiusOf(state) + 16) return false;
      }
      return true;
    });
  const bends = hasReturn ? BENDS.filter((bend) => bend > 0).map((bend) => bend - 8) : BENDS;
  const bend = bends.find(isClear) ?? bends[0];
  const control = plus(middle, left, 2 * bend);
  const [from, to] = [source, target].map((state) =>
    plus(state, heading(angleTo(state, control)), radiusOf(state)),
  );
  const apex = { x: (from.x + to.x) / 4 + control.x / 2, y: (from.y + to.y) / 4 + control.y / 2 };
  return {
    line: `M${pair(from)}Q${pair(control)} ${pair(to)}`,
    head: head(to, angleTo(control, to)),
    label: beside(apex, bend < 0 ? heading(angle + Math.PI / 2) : left, label),
    control,
  };
}

/** Above the state, unless arrows leave or arrive there; `busy` holds points in their directions. */
export function loop(state, label, busy) {
  const angles = [...busy.map((point) => angleTo(state, point)), ...(state.start ? [Math.PI] : [])];
  const room = (angle) => Math.min(1.1, ...angles.map((other) => Math.acos(Math.cos(angle - other))));
  const angle = [-2, 2, 0, -1, -3, 1, 3, 4]
    .map((eighths) => (eighths * Math.PI) / 4)
    .reduce((best, each) => (room(each) > room(best) + 0.01 ? each : best));
  const radius = radiusOf(state);
  const at = (turn, length) => plus(state, heading(angle + turn), length);
  const [far, tip] = [at(0.5, radius + 52), at(0.45, radius)];
  return {
    line: `M${pair(at(-0.45, radius))}C${pair(at(-0.5, radius + 52))} ${pair(far)} ${pair(tip)}`,
    head: head(tip, angleTo(far, tip) - 0.12),
    label: beside(at(0, radius + 31), heading(angle), label),
  };
}

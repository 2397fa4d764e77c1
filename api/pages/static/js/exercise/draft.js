// The student's work, with its undo history, kept in the browser between visits.

const MOST_UNDO = 200;
const MOST_UNDO_STORED = 10;
const PAUSE = 1500; // ms; typing with no longer pause is undone in one step

/** Inside a frame, merely naming a storage may throw. */
function withStorage(use) {
  for (const name of ["localStorage", "sessionStorage"]) {
    try {
      const result = use(window[name]);
      if (result) return result;
    } catch {
      // Blocked or full: try the next.
    }
  }
  return null;
}

export const load = (key) => withStorage((storage) => JSON.parse(storage.getItem(key)));

/** Tells whether it was stored. */
export function store(key, value) {
  withStorage((storage) => storage.removeItem(key)); // from both, lest an old value hide the new one
  const put = (storage) => {
    if (value !== null) storage.setItem(key, JSON.stringify(value));
    return true;
  };
  return withStorage(put) ?? false;
}

export class Draft {
  /** `work` is plain data, stored with `extra()`. */
  constructor(key, { work, past, extra, onChange }) {
    Object.assign(this, { key, work, past, extra, onChange, future: [], last: {}, isSaved: true });
  }

  /** An undoable change. Those in a row that have the same `typing` are one. */
  change(edit, typing = null) {
    const before = JSON.stringify(this.work);
    edit(this.work);
    if (JSON.stringify(this.work) !== before) {
      const goesOn = typing && typing === this.last.typing && Date.now() - this.last.at < PAUSE;
      if (!goesOn) this.past = [...this.past.slice(1 - MOST_UNDO), before];
      this.future = [];
    }
    this.last = { typing, at: Date.now() };
    this.save();
  }

  undo() {
    this.#travel(this.past, this.future);
  }

  redo() {
    this.#travel(this.future, this.past);
  }

  #travel(from, to) {
    if (!from.length) return;
    to.push(JSON.stringify(this.work));
    this.work = JSON.parse(from.pop());
    this.last = {};
    this.save();
  }

  save() {
    const stored = (past) => store(this.key, { ...this.extra(), work: this.work, past });
    this.isSaved = stored(this.past.slice(-MOST_UNDO_STORED)) || stored([]);
    this.onChange();
  }
}

// An automaton is the rows of its transition table, and a place for each state. The drawing is only a view of
// those rows, so the two cannot disagree. A state is known by the index of its row.

import { freePlace } from "./geometry.js";
import { blankRow, isBlank } from "./writing.js";

const [START, ACCEPTING, NAME, MOVES] = [0, 1, 2, 3]; // columns
const PLAIN_NAME = /^(?:[\p{L}\p{N}_][\p{L}\p{N}_'.]*|\{[\p{L}\p{N}_',.]*\}|\([\p{L}\p{N}_',.]+\))$/u;
const MEMBER = /\{[^{}]*\}|\([^()]*\)|[^\s,;{}]+/g;

export class Automaton {
  constructor(grid, work) {
    Object.assign(this, { grid, rows: work.rows[grid.name], work });
    this.symbols = grid.columns.slice(MOVES).map((column) => column.key);
  }

  name(state) {
    return this.rows[state]?.[NAME].trim() ?? "";
  }

  #find(name) {
    return this.rows.findIndex((cells) => cells[NAME].trim() === name);
  }

  /** Names that no row has yet are among them, so that an edit never drops what was typed. */
  #targets(text) {
    const whole = text.trim();
    if (["", "-", "∅"].includes(whole)) return [];
    if (this.#find(whole) >= 0) return [whole];
    const isOneSet = /^\{[^{}]*\}$/.test(whole) && !this.rows.some((cells) => cells[NAME].startsWith("{"));
    return (isOneSet ? whole.slice(1, -1) : whole).match(MEMBER) ?? [];
  }

  /** A state that was added in the table gets a place here, within `width` if it can. */
  graph(width) {
    const ids = [...this.rows.keys()].filter((id) => this.name(id) && this.#find(this.name(id)) === id);
    const places = new Map(this.work.places.filter(([name]) => this.#find(name) >= 0));
    const states = ids.map((id) => {
      const name = this.name(id);
      if (!places.has(name))
        places.set(name, this.#formerPlace(places) ?? freePlace([...places.values()], width));
      const [start, accepting] = this.rows[id].map(Boolean);
      return { id, name, start, accepting, ...places.get(name) };
    });
    this.work.places = [...places];
    const edges = new Map();
    for (const source of ids) {
      this.symbols.forEach((symbol, n) => {
        for (const target of new Set(
          this.#targets(this.rows[source][MOVES + n]).map((name) => this.#find(name)),
        )) {
          const key = `${source} ${target}`;
          if (target >= 0)
            edges.set(key, { source, target, symbols: [...(edges.get(key)?.symbols ?? []), symbol] });
        }
      });
    }
    return { states, edges: [...edges.values()] };
  }

  /** While a name is being typed in the table, its state stays where it was. */
  #formerPlace(places) {
    const taken = new Set(places.values());
    return this.work.places.find(([, place]) => !taken.has(place))?.[1];
  }

  move(state, place) {
    this.work.places = [...new Map(this.work.places).set(this.name(state), place)];
  }

  /** The first state is the start. */
  add(place) {
    let number = 0;
    while (this.#find(`q${number}`) >= 0) number += 1;
    const cells = blankRow(this.grid);
    cells[NAME] = `q${number}`;
    const state = this.rows.findLastIndex((row) => !isBlank(row)) + 1;
    this.rows.splice(state, 0, cells);
    if (!state) this.toggleStart(state);
    this.move(state, place);
  }

  remove(state) {
    const name = this.name(state);
    if (name && this.rows.filter((cells) => cells[NAME].trim() === name).length === 1)
      this.#replace(name, []);
    this.rows.splice(state, 1);
  }

  /** The key of the message that refuses this name, if any. */
  objection(state, name) {
    if (!PLAIN_NAME.test(name) || name === "_") return "bad_name";
    return [-1, state].includes(this.#find(name)) ? null : "name_taken";
  }

  rename(state, name) {
    const before = this.name(state);
    this.#replace(before, [name]);
    this.work.places = this.work.places.map(([each, place]) => [each === before ? name : each, place]);
    this.rows[state][NAME] = name;
  }

  /** After a row was renamed in the table, the moves that led to it still do. */
  follow(before, name) {
    const isUnique = this.rows.filter((cells) => cells[NAME].trim() === name).length === 1;
    if (before && name && isUnique && this.#find(before) < 0) this.#replace(before, [name]);
  }

  #replace(name, others) {
    for (const cells of this.rows) {
      for (let column = MOVES; column < cells.length; column += 1) {
        const targets = cells[column].trim() === name ? [name] : this.#targets(cells[column]);
        if (targets.includes(name))
          cells[column] = targets.flatMap((each) => (each === name ? others : each)).join(", ");
      }
    }
  }

  /** Several start states can still be ticked in the table. */
  toggleStart(state) {
    const mark = this.rows[state][START] ? "" : this.grid.columns[START].mark;
    if (mark) for (const cells of this.rows) cells[START] = "";
    this.rows[state][START] = mark;
  }

  toggleAccepting(state) {
    this.rows[state][ACCEPTING] = this.rows[state][ACCEPTING] ? "" : this.grid.columns[ACCEPTING].mark;
  }

  setMove(source, symbol, target, isThere) {
    const column = MOVES + this.symbols.indexOf(symbol);
    const others = this.#targets(this.rows[source][column]).filter((name) => name !== this.name(target));
    this.rows[source][column] = (isThere ? [...others, this.name(target)] : others).join(", ");
  }
}

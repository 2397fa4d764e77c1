// Put a block of cells from a spreadsheet into a grid.

import { blankRow, isFixed, nameColumn } from "./writing.js";

const MOST_ROWS = 1000;

/** Tab-separated; a cell that holds a line break comes in quotes. */
export function cellsOf(text) {
  const unfolded = text
    .replace(/\r\n?/g, "\n")
    .replace(
      /(^|\t)"([^"\t]*\n[^"\t]*)"(?=\t|$)/gm,
      (_, lead, cell) => lead + cell.trim().replaceAll("\n", ", "),
    );
  return unfolded
    .replace(/\n+$/, "")
    .split("\n")
    .map((line) => line.split("\t").map((cell) => cell.trim()));
}

/** Marks typed before a state's name, as in `->*q0`, go to their tick boxes. */
export function liftMarks(grid, cells) {
  const named = nameColumn(grid);
  const [, marks, name] = cells[named].match(/^((?:->|→|\*|\s)*)(.*)$/s);
  if (!named || !marks.trim()) return;
  cells[named] = name;
  grid.columns.slice(0, named).forEach(({ mark }, column) => {
    if (marks.replace("→", "->").includes(mark)) cells[column] = mark;
  });
}

function columnHeaded(grid, text) {
  const exact = grid.columns.findIndex(
    (column) => !column.mark && [column.heading, column.written].includes(text),
  );
  if (exact >= 0) return text ? exact : -1;
  const isWord = (name) => name.length > 3 && name.toLowerCase() === text.toLowerCase();
  return grid.columns.findIndex(
    (column) => !column.mark && [column.heading, column.written, column.key].some(isWord),
  );
}

/** Where a block goes if it came with its headings, in whatever order. */
function byHeadings(grid, [[corner, ...header], ...body], row) {
  const columns = header.map((text) => columnHeaded(grid, text));
  if (!body.length || !columns.length || columns.includes(-1)) return null;
  if (isFixed(grid)) {
    const rows = body.map(([heading]) => grid.headings.indexOf(heading));
    return rows.includes(-1) ? null : { block: body.map((cells) => cells.slice(1)), rows, columns };
  }
  const named = nameColumn(grid);
  if (corner && columnHeaded(grid, corner) !== named && !/^(state|[ée]tat)s?$/i.test(corner)) return null;
  return { block: body, rows: body.map((_, n) => row + n), columns: [named, ...columns] };
}

function byPosition(grid, block, row, column) {
  let columns = [...grid.columns.keys()].filter((n) => n >= Math.max(column, nameColumn(grid)));
  if (block[0].length < columns.length)
    columns = columns.filter((n) => n === column || !grid.columns[n].optional);
  return { block, rows: block.map((_, n) => row + n), columns };
}

/** Changes `rows`, and tells how many cells had no place. */
export function paste(grid, rows, pasted, row, column) {
  const plan = byHeadings(grid, pasted, row) ?? byPosition(grid, pasted, row, column);
  let left = 0;
  plan.block.forEach((cells, n) => {
    while (!isFixed(grid) && rows.length <= Math.min(plan.rows[n], MOST_ROWS)) rows.push(blankRow(grid));
    const target = rows[plan.rows[n]];
    cells.forEach((text, m) => {
      if (target && m < plan.columns.length) target[plan.columns[m]] = text;
      else if (text) left += 1;
    });
    if (target) liftMarks(grid, target);
  });
  return left;
}

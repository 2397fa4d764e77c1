// Write the grids out in the notation. Only the server reads it.

export const isBlank = (row) => row.every((cell) => !cell.trim());
export const isFixed = (grid) => grid.cells.length > 0;
export const blankRow = (grid) => grid.columns.map(() => "");
export const blankRows = (grid) => grid.cells.map(() => blankRow(grid));

/** The column that names a row: the first that is no tick box. */
export const nameColumn = (grid) => grid.columns.findIndex((column) => !column.mark);

const length = (text) => [...text].length;

/** The `text`, and for each of its lines the `origins`: its grid and row, and where each cell starts. */
export function write(grids, rows) {
  const parts = grids.map((grid) => (isFixed(grid) ? cellLines : tableLines)(grid, rows[grid.name]));
  const origins = parts
    .filter((lines) => lines.length)
    .flatMap((lines) => [{ text: "" }, ...lines])
    .slice(1);
  return { text: origins.map((line) => line.text).join("\n"), origins };
}

function cellLines(grid, rows) {
  return grid.columns.flatMap((_, column) =>
    rows.flatMap((cells, row) => {
      const typed = cells[column].trim();
      const text = grid.cells[row][column].lead + typed;
      return typed ? [{ text, grid: grid.name, row, starts: [{ column, at: 0 }] }] : [];
    }),
  );
}

function tableLines(grid, rows) {
  if (rows.every(isBlank)) return [];
  const named = nameColumn(grid);
  const isUsed = (column) => rows.some((cells) => cells[column].trim());
  const kept = [...grid.columns.keys()].filter((n) => n >= named && (!grid.columns[n].optional || isUsed(n)));
  const written = (cells, column) =>
    (column === named ? cells.slice(0, named).join("") : "") +
    (cells[column].trim() || grid.columns[column].blank);
  const table = [
    { cells: kept.map((column) => grid.columns[column].written) },
    ...rows.flatMap((cells, row) =>
      isBlank(cells) ? [] : [{ row, cells: kept.map((n) => written(cells, n)) }],
    ),
  ];
  // Bars line up well, but cannot part cells that hold one, nor follow an empty first cell.
  const needsTabs = table.some(({ cells }) => !cells[0] || cells.some((cell) => cell.includes("|")));
  const widths = kept.map((_, n) =>
    needsTabs ? 0 : Math.max(...table.map(({ cells }) => length(cells[n]))),
  );
  return table.map(({ row, cells }) => {
    let text = "";
    const starts = cells.map((cell, n) => {
      if (n) text += needsTabs ? "\t" : " | ";
      const at = length(text);
      text += cell + " ".repeat(Math.max(0, widths[n] - length(cell)));
      return { column: kept[n], at };
    });
    return { text: text.replace(/ +$/, ""), grid: grid.name, row, starts };
  });
}

/** The cell that was written at this line and column, both from 1. */
export function cellAt(origins, line, column) {
  const origin = origins[line - 1];
  if (origin?.row === undefined) return null;
  return {
    grid: origin.grid,
    row: origin.row,
    column: origin.starts.findLast(({ at }) => at < column).column,
  };
}

// Tables of rows, in the reader's units.

const MOST_TABLE_ROWS = 1000;

// Paper has no scroll bar, so there a wide table is split, and each part repeats the columns that
// name a row.
function addColumns(parent, rows, columns, naming) {
  const scroller = add(parent, "div.scroller");
  const table = add(scroller, "table");
  const head = add(add(table, "thead"), "tr");
  const body = add(table, "tbody");
  for (const { heading } of columns) add(head, "th", heading);
  for (const row of rows) {
    const line = add(body, hasFailed(row) ? "tr.failed" : "tr");
    for (const { key, size, zero } of columns) {
      const text = formatValue(known(row[key]) ? inUnit(row[key], size, zero) : row[key]);
      add(line, text.length > 48 ? "td.prose" : "td", text);
    }
  }
  if (!isOnPaper()) return;
  const edge = scroller.getBoundingClientRect().right + 1;
  const fitting = [...head.cells].filter((cell) => cell.getBoundingClientRect().right <= edge);
  const count = Math.max(fitting.length, naming + 1);
  if (count >= columns.length) return;
  for (const line of table.rows) while (line.cells.length > count) line.deleteCell(-1);
  addColumns(parent, rows, [...columns.slice(0, naming), ...columns.slice(count)], naming);
}

// `columns` holds [key, heading] pairs. The first `naming` of them name a row. A column that no row
// fills is left out.
function addTable(parent, rows, columns, naming = 1) {
  const filled = columns.filter(([key]) => rows.some((row) => (row[key] ?? "") !== ""));
  const converted = filled.map(([key, label]) => {
    const { text, size, zero } = shownLabel(label, extent(magnitudes(pluck(rows, key)))[1]);
    return { key, heading: text, size, zero };
  });
  const cut = rows.length > MOST_TABLE_ROWS;
  const ordered = cut ? [...rows].sort((a, b) => hasFailed(b) - hasFailed(a)) : rows;
  addColumns(parent, ordered.slice(0, MOST_TABLE_ROWS), converted, Math.min(naming, 3));
  if (!cut) return;
  const shown = `${MOST_TABLE_ROWS} rows, failed ones first.`;
  add(parent, "p.note", `${shown} The CSV file beside this one has them all.`);
}

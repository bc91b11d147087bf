// The page's plain parts. Text enters the page here, as text nodes and never as markup.

// What must be undone before the page is drawn anew.
const DISCARDS = [];

function readJson(id) {
  const holder = document.getElementById(id);
  return holder && JSON.parse(holder.textContent);
}

// `kind` is a tag with classes, such as "p.note".
function add(parent, kind, text, properties) {
  const [tag, ...classes] = kind.split(".");
  const child = Object.assign(document.createElement(tag), properties);
  child.classList.add(...classes);
  if (text !== undefined) child.textContent = text;
  return parent.appendChild(child);
}

function addSection(parent, heading) {
  const section = add(parent, "section");
  add(section, "h2", heading);
  return section;
}

const addCharts = (parent, heading) => add(addSection(parent, heading), "div.charts");

function addNotice(parent, label, text, grave) {
  const notice = add(parent, grave ? "p.notice.grave" : "p.notice");
  add(notice, "strong", `${label}: `);
  notice.append(text);
}

// [name, value] pairs. One without a value is left out.
function addFacts(parent, facts, style) {
  const list = add(parent, style ? `dl.facts.${style}` : "dl.facts");
  for (const [name, value] of facts) {
    if (value === null || value === undefined) continue;
    const pair = add(list, "div");
    add(pair, "dt", name);
    add(pair, "dd", typeof value === "number" ? formatNumber(value, 3) : formatValue(value));
  }
}

// A sweep renames a run's status when one of the case's params has taken the name.
const hasFailed = (row) => (row.run_status ?? row.status ?? "finished") !== "finished";
const MOST_TABLE_ROWS = 1000;

// Columns or choices that show their own keys.
const selfNamed = (keys) => [...new Set(keys)].map((key) => [key, key]);

// `columns` holds [key, heading] pairs. A column that no row fills is left out.
function addTable(parent, rows, columns) {
  const filled = columns.filter(([key]) => rows.some((row) => (row[key] ?? "") !== ""));
  const table = add(add(parent, "div.scroller"), "table");
  const head = add(table, "tr");
  const headings = filled.map(([, heading]) => shownLabel(heading));
  for (const [heading] of headings) add(head, "th", heading);
  const cut = rows.length > MOST_TABLE_ROWS;
  const ordered = cut ? [...rows].sort((a, b) => hasFailed(b) - hasFailed(a)) : rows;
  for (const row of ordered.slice(0, MOST_TABLE_ROWS)) {
    const line = add(table, hasFailed(row) ? "tr.failed" : "tr");
    for (const [column, [key]] of filled.entries()) {
      const [, size, zero] = headings[column];
      const text = formatValue(known(row[key]) ? inUnit(row[key], size, zero) : row[key]);
      add(line, text.length > 48 ? "td.prose" : "td", text);
    }
  }
  if (!cut) return;
  const shown = `${MOST_TABLE_ROWS} rows, failed ones first.`;
  add(parent, "p.note", `${shown} The CSV file beside this one has them all.`);
}

// `whole` counts the runs where the page holds only some of them.
function noteFailures(parent, runs, whole) {
  const { failed, total } = whole ?? { failed: runs.filter(hasFailed).length, total: runs.length };
  if (failed === 0) return;
  addNotice(parent, "Warning", `${failed} of ${total} runs did not finish; see the table.`);
}

// A drop-down list of [value, text] pairs.
function addChoice(parent, label, choices, onchange) {
  const select = add(add(parent, "label", `${label} `), "select", undefined, { onchange });
  for (const [value, text] of choices) add(select, "option", text, { value });
  return select;
}

// A canvas for a legend, drawn at twice the size that it is shown at.
function addSketch(parent, width, height) {
  const canvas = add(parent, "canvas", undefined, { width: 2 * width, height: 2 * height });
  Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  const context = canvas.getContext("2d");
  context.scale(2, 2);
  return context;
}

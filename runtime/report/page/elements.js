// The page's plain parts. Text enters the page here, as text nodes and never as markup.

// What must be undone before the page is drawn anew.
const DISCARDS = [];

const isOnPaper = () => document.documentElement.classList.contains("paper");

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

// Columns or choices that show their own keys.
const selfNamed = (keys) => [...new Set(keys)].map((key) => [key, key]);

// `whole` counts the runs where the page holds only some of them.
function noteFailures(parent, runs, whole) {
  const { failed, total } = whole ?? { failed: runs.filter(hasFailed).length, total: runs.length };
  if (failed === 0) return;
  addNotice(parent, "Warning", `${failed} of ${total} runs did not finish; see the table.`);
}

// A canvas for a legend, drawn at twice the size that it is shown at.
function addSketch(parent, width, height) {
  const canvas = add(parent, "canvas", undefined, { width: 2 * width, height: 2 * height });
  Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  const context = canvas.getContext("2d");
  context.scale(2, 2);
  return context;
}

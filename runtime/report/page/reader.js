// The reader's place: the units, each control's value and each chart's zoom, by their keys. It
// lasts through a redrawing and through Back. Loading the page again forgets it, since the results
// may be new.

const wasReloaded = performance.getEntriesByType("navigation")[0]?.type === "reload";
const PLACE = new Map((!wasReloaded && history.state) || []);

// Browsers limit how often a page may write to its history.
const SAVING_DELAY_MS = 200;
let pendingSave;

function remember(key, value) {
  PLACE.set(key, value);
  clearTimeout(pendingSave);
  pendingSave = setTimeout(() => history.replaceState([...PLACE], ""), SAVING_DELAY_MS);
}

// The browser's own memory of a control would disagree with the figures after Back.
function addControl(parent, tag, key, properties) {
  return add(parent, tag, undefined, { name: key, autocomplete: "off", ...properties });
}

// A drop-down list of [value, text] pairs, which opens on `first` or else on the first of them.
function addChoice(parent, key, label, choices, onChange, first) {
  const select = addControl(add(parent, "label", `${label} `), "select", key);
  for (const [value, text] of choices) add(select, "option", text, { value });
  select.value = PLACE.get(key) ?? first;
  if (select.selectedIndex < 0) select.selectedIndex = 0;
  select.onchange = () => {
    remember(key, select.value);
    onChange();
  };
  return select;
}

function addSwitch(parent, key, text, onChange) {
  const label = add(parent, "label");
  const box = addControl(label, "input", key, { type: "checkbox", checked: PLACE.get(key) });
  label.append(` ${text}`);
  box.onchange = () => {
    remember(key, box.checked);
    onChange();
  };
  return box;
}

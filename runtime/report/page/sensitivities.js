// What moves each headline figure, with the strongest param on top.

// A change below this part of its figure is round-off.
const LEAST_EFFECT = 1e-8;

// The weakest comes first, as the axis rises.
function effectsOn(summary, key) {
  const figure = (summary.line ?? summary)[key];
  const sense = key === "pressure_drop" && !summary.line ? downstream(summary) : 1;
  const effects = Object.entries(summary.sensitivities)
    .filter(([, slopes]) => known(slopes[key]))
    .map(([name, slopes]) => {
      const value = summary.sensitivity_params[name];
      const change = sense * slopes[key] * (Math.abs(value) / 100 || 1);
      return { name: value === 0 ? `${name} (+1)` : name, change };
    })
    .sort((a, b) => Math.abs(a.change) - Math.abs(b.change));
  return Math.abs(effects.at(-1)?.change) > LEAST_EFFECT * Math.abs(figure) ? effects : [];
}

function addRanking(grid, effects, { key, name, unit }) {
  const names = pluck(effects, "name");
  const paint = (context, area, chart) => {
    effects.forEach(({ change }, i) => {
      const [[zero, top], [end, bottom]] = [
        chart.toScreen(0, i + 0.3),
        chart.toScreen(change, i - 0.3),
      ];
      context.fillStyle = change > 0 ? VERMILION : BLUE;
      context.fillRect(zero, top, end - zero, bottom - top);
    });
    paintUprightZero(context, area, chart, INK);
  };
  const changes = pluck(effects, "change");
  new Chart(grid, {
    key: `sensitivity.${key}`,
    title: `What moves the ${name.toLowerCase()}`,
    shape: names.length > 10 ? "tall" : "",
    x: { label: `Change (${unit})`, difference: true, range: padded(extent(changes, [0]), 0.08) },
    y: { label: "Param", scale: categories(names, true), range: [-0.6, names.length - 0.4] },
    series: [{ x: changes, y: names, ...POINT, size: 2 }],
    paint,
  });
}

function addSensitivities(page, summary) {
  if (!summary.sensitivities) return;
  const section = addSection(page, "Sensitivities");
  add(section, "p.note", "Each bar is for a rise of 1% in its param, with the others held.");
  const grid = add(section, "div.charts");
  for (const key of FIGURES.keys()) {
    const effects = effectsOn(summary, key);
    if (effects.length > 0) addRanking(grid, effects, figureOf(key));
  }
  if (!grid.firstChild) add(section, "p", "No figure has a derivative other than zero.");
}

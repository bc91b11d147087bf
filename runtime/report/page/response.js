// The page of `linearise`.

function addBodePlots(page, summary, { input, input_unit: per, output, output_unit: unit }) {
  const rows = summary.response.filter((row) => row.input === input && row.output === output);
  const grid = addCharts(page, `From ${input} to ${output}`);
  const addChart = (key, title, y) =>
    new Chart(grid, {
      key: `${key}.${input}.${output}`,
      title,
      x: logAxis("Frequency (rad/s)"),
      y,
      series: [
        ["the whole line", key],
        ...(summary.reduced ? [[`order ${summary.reduced.order}`, `reduced_${key}`]] : []),
      ].map(([label, own], i) => ({
        label,
        x: pluck(rows, "frequency"),
        y: pluck(rows, own),
        width: 2,
        ...lineStyle(i),
      })),
    });
  const divisor = per && per !== "1" ? per : "unit";
  addChart("gain", "Gain", logAxis(`Gain (${formatUnits(unit)} per ${divisor})`));
  addChart("phase", "Phase", { label: "Phase (°)" });
}

function drawLinearise(page, summary) {
  const { line, states, reduced, channels } = summary;
  addFacts(
    page,
    [
      ...verdictFacts(line),
      ["States of the line", states],
      ["Of the reduced model", reduced?.order],
    ],
    "lead",
  );
  const section = addSection(page, "Inputs and outputs, in SI units");
  addTable(section, channels, [
    ["input", "Input"],
    ["steady_input", "Its steady value"],
    ["output", "Output"],
    ["steady_output", "Its steady value"],
    ["steady_gain", "Steady gain"],
    ["peak_gain", "Peak gain"],
    ["reduced_error", "The model's error, over the peak"],
  ]);
  for (const channel of channels) addBodePlots(page, summary, channel);
  if (!reduced) return;
  const grid = addCharts(page, "The reduced model");
  const values = reduced.hankel_values.map((value, i) => ({ state: i + 1, value }));
  new Chart(grid, {
    key: "hankel_values",
    title: "What each further state adds",
    note: "These are the Hankel singular values.",
    x: { label: "State (–)" },
    y: logAxis("Over the largest (–)"),
    series: [
      ...pointSeries("kept", values.slice(0, reduced.order), "state", "value", {
        colour: BLUE,
        size: 3,
      }),
      ...pointSeries("left out", values.slice(reduced.order), "state", "value", {
        colour: GREY,
        size: 3,
        hollow: true,
      }),
    ],
  });
  addRates(grid, "poles", "Its poles", reduced.poles);
}

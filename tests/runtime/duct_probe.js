// Goes first in a copy of a run's report, and measures its pictures in the units of their axes.
{
  const lettered = new Set();
  const { fillText } = CanvasRenderingContext2D.prototype;
  CanvasRenderingContext2D.prototype.fillText = function (text, ...place) {
    lettered.add(text);
    fillText.call(this, text, ...place);
  };

  // The page keeps no list of its charts, but draws them all again when the window changes.
  function findCharts() {
    const charts = new Set();
    const { drawFrame } = Chart.prototype;
    Chart.prototype.drawFrame = function (...given) {
      charts.add(this);
      drawFrame.apply(this, given);
    };
    document.body.style.width = "1100px";
    dispatchEvent(new Event("resize"));
    return [...charts];
  }

  // The bounds and the area of what has this colour, with the size of a pixel.
  function patchOf({ figure, graph }, colour) {
    const canvas = figure.querySelector(".plot canvas");
    const { width, height } = canvas;
    const { data } = canvas.getContext("2d").getImageData(0, 0, width, height);
    const ratio = width / canvas.clientWidth;
    const at = (x, y) => graph.toDataCoords(x / ratio, y / ratio);
    const [xs, ys] = [[], []];
    for (let i = 0; i < width * height; i++) {
      if (data[4 * i + 3] < 255 || colour.some((part, k) => data[4 * i + k] !== part)) continue;
      xs.push((i % width) + 0.5);
      ys.push(Math.floor(i / width) + 0.5);
    }
    const [[left, top], [right, bottom]] = [0, 1].map((k) => at(extent(xs)[k], extent(ys)[k]));
    const [dx, dy] = [0, 1].map((k) => Math.abs(at(ratio, ratio)[k] - at(0, 0)[k]));
    return { left, right, top, bottom, dx, dy, area: (xs.length * dx * dy) / ratio ** 2 };
  }

  function probe() {
    const charts = findCharts();
    const chartOf = (key) => charts.find((chart) => chart.key === key);
    const legendOf = (key) => pluck([...chartOf(key).legend.children], "textContent").join("|");
    const side = chartOf("side_view");
    return {
      titles: charts.map(({ plan }) => plan.title).join("|"),
      lettered: [...lettered].join("|"),
      sideLegend: legendOf("side_view"),
      budgetLegend: legendOf("energy_budget"),
      points: readSolution().lines.s_cell.length,
      lower: patchOf(side, [0x2a, 0x7f, 0xba]),
      upper: patchOf(side, [0xfc, 0xeb, 0xc7]),
      valve: patchOf(side, [0xd5, 0x5e, 0x00]),
      source: patchOf(side, [0x00, 0x9e, 0x73]),
      peak: patchOf(chartOf("map.holdup"), RAMP.at(-1)),
    };
  }

  addEventListener("load", async () => {
    const found = await Promise.resolve()
      .then(probe)
      .catch((fault) => void faults.push(fault.stack));
    parent.postMessage([name, JSON.stringify({ ...found, faults: faults.join("\n") })], "*");
  });
}

// A figure around a dygraph: title, legend, axis titles, a readout and a button that saves it.
//
// A plan has:
//   title, note, shape (classes of page.css, such as "wide.tall")
//   x, y     {label, scale, range}; the scale is LINEAR unless given, and a range is in places
//   series   [{label, x, y, colour, dash, width, marker, hollow, size, joined, doubtful}], where
//            `doubtful` says for each point whether to draw it hollow
//   keys     more entries for the legend
//   paint    (context, area, chart), which draws beneath the series

// dygraphs writes tick labels as markup. They are the only text that it is given.
const asMarkup = (text) => text.replace(/[&<>]/g, (c) => `&#${c.charCodeAt(0)};`);
const nameOnAxis = (axis) => axis.label.replace(/ \(.*\)$/, "");

const TICK_PX = 12;
const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `${TICK_PX}px ${getComputedStyle(document.body).fontFamily}`;
const textWidth = (text) => ruler.measureText(text).width;

class Chart {
  constructor(parent, plan) {
    this.figure = add(parent, plan.shape ? `figure.${plan.shape}` : "figure");
    this.title = add(this.figure, "figcaption");
    add(this.figure, "button", "Save PNG", { onclick: () => saveFigure(this.figure) });
    this.legend = add(this.figure, "div.legend");
    const axes = add(this.figure, "div.axes");
    this.yTitle = add(axes, "div.y-title");
    this.plot = add(axes, "div.plot");
    this.xTitle = add(axes, "div.x-title");
    this.readout = add(axes, "div.readout");
    this.note = add(this.figure, "p.note");
    this.zoom = {};
    this.ticks = {};
    this.update({ series: [], keys: [], ...plan });
    DISCARDS.push(() => this.graph.destroy());
  }

  // Changes part of the plan. The reader's zoom stays.
  update(changes) {
    const plan = (this.plan = { ...this.plan, ...changes });
    this.xScale = plan.x.scale ?? LINEAR;
    this.yScale = plan.y.scale ?? LINEAR;
    this.placed = plan.series.map((series) => this.place(series));
    const ranges = this.ranges();
    this.xAxis = shownAxis(plan.x, ranges.dateWindow);
    this.yAxis = shownAxis(plan.y, ranges.valueRange);
    this.describe();
    const colors = plan.series.length > 0 ? pluck(plan.series, "colour") : [INK];
    const labels = ["x", ...colors.map((_, column) => `y${column}`)];
    const options = { colors, labels, ...ranges, axes: this.axes(ranges.valueRange) };
    const file = this.table(ranges.dateWindow);
    if (this.graph) this.graph.updateOptions({ ...options, file });
    else this.graph = new Dygraph(this.plot, file, { ...this.fixedOptions(), ...options });
  }

  place({ x, y }) {
    const placeOn = (scale, value) => (value === null ? NaN : scale.place(value));
    return Array.from(x, (value, i) => {
      const point = [placeOn(this.xScale, value), placeOn(this.yScale, y[i])];
      return point.every(known) ? point : [NaN, NaN];
    });
  }

  describe() {
    const { title, note, series, keys } = this.plan;
    this.title.textContent = title;
    this.xTitle.textContent = this.xAxis.label;
    this.yTitle.textContent = this.yAxis.label;
    this.legend.replaceChildren();
    for (const entry of [...series, ...keys]) if (entry.label) addKey(this.legend, entry);
    const offAxis = (scale, value) => scale === LOG && known(value) && value <= 0;
    const lostOf = ({ x, y }) =>
      Array.from(x).filter((at, i) => offAxis(this.xScale, at) || offAxis(this.yScale, y[i]));
    const lost = series.flatMap(lostOf).length;
    const empty = !this.plan.paint && !this.placed.flat().some(([place]) => known(place));
    const notes = [
      note,
      lost > 0 && `Points at zero or below, which a logarithmic axis cannot show: ${lost}.`,
      empty && "There are no values to draw.",
    ];
    this.note.textContent = notes.filter(Boolean).join(" ");
  }

  ranges() {
    const { x, y, series } = this.plan;
    const points = this.placed.flat();
    const room = series.some((one) => one.marker) ? 0.05 : 0;
    const dateWindow =
      this.zoom.x ?? x.range ?? padded(extent(pluck(points, 0)), room, this.xScale);
    const seen = points.filter(([place]) => place >= dateWindow[0] && place <= dateWindow[1]);
    return {
      dateWindow,
      valueRange: this.zoom.y ?? y.range ?? padded(extent(pluck(seen, 1)), 0.06, this.yScale),
    };
  }

  // dygraphs wants one rising x for all series, and at least one row.
  table(window) {
    const rows = new Map();
    const blank = (x) => [x, ...Array(Math.max(this.placed.length, 1)).fill(null)];
    this.placed.forEach((points, column) => {
      for (const [x, y] of points) {
        if (!known(x)) continue;
        if (!rows.has(x)) rows.set(x, blank(x));
        rows.get(x)[column + 1] = y;
      }
    });
    return rows.size > 0 ? [...rows.values()].sort((a, b) => a[0] - b[0]) : window.map(blank);
  }

  axes(valueRange) {
    const ticker = (name, scale, pixelsPerTick) => (from, to, pixels) => {
      // dygraphs drops a tick that is exactly on an end.
      const inset = 1e-4 * (to - from);
      this.ticks[name] = scale.ticks(from, to, Math.max(pixels / pixelsPerTick, 2));
      return this.ticks[name].map(({ place, label }) => ({
        v: clamp(place, from + inset, to - inset),
        label: asMarkup(label),
      }));
    };
    const labelsFor = (count) => pluck(this.yAxis.ticks(...valueRange, count), "label");
    const widest = Math.max(...[3, 6, 10, 15].flatMap(labelsFor).map(textWidth));
    const drawGrid = this.plan.grid ?? true;
    return {
      x: { ticker: ticker("x", this.xAxis, 75), axisLabelWidth: 2, drawGrid },
      y: {
        ticker: ticker("y", this.yAxis, 38),
        axisLabelWidth: Math.max(46, Math.ceil(widest) + 2),
        drawGrid,
      },
    };
  }

  fixedOptions() {
    return {
      legend: "never",
      pixelRatio: Math.max(IMAGE_SCALE, devicePixelRatio),
      axisLabelFontSize: TICK_PX,
      axisTickSize: 5,
      xAxisHeight: 28,
      axisLineColor: INK,
      axisLineWidth: 2,
      gridLineColor: "rgba(28, 36, 48, 0.14)",
      gridLineWidth: 0.6,
      rightGap: 26,
      interactionModel: { ...Dygraph.defaultInteractionModel, dblclick: () => this.setZoom({}) },
      zoomCallback: (from, to, [heights]) => {
        const sideways = String(heights) === String(this.ranges().valueRange);
        this.setZoom({ x: [from, to], y: sideways ? this.zoom.y : heights });
      },
      underlayCallback: (context, area, graph) => {
        this.graph = graph;
        if (area.w < 1 || area.h < 1) return;
        context.save();
        this.plan.paint?.(context, area, this);
        this.drawFrame(context, area);
        context.restore();
      },
      // In the series' own order, so that a curve may fold back.
      plotter: ({ drawingContext, seriesIndex }) => {
        const points = this.placed[seriesIndex]?.map((point) => this.toScreen(...point));
        if (points) drawSeries(drawingContext, points, this.plan.series[seriesIndex]);
      },
      highlightCallback: (event, place, points) => this.read(place, points),
      unhighlightCallback: () => this.readout.replaceChildren(),
    };
  }

  drawFrame(context, { x, y, w, h }) {
    const stroke = (...points) => strokeLine(context, points, { colour: INK, width: 1 });
    stroke([x, y + 0.5], [x + w - 0.5, y + 0.5], [x + w - 0.5, y + h]);
    for (const { place } of this.ticks.x) {
      const across = this.graph.toDomXCoord(place);
      stroke([across, y + h], [across, y + h - 5]);
    }
    for (const { place } of this.ticks.y) {
      const down = this.graph.toDomYCoord(place);
      stroke([x, down], [x + 5, down]);
    }
  }

  setZoom(zoom) {
    this.zoom = zoom;
    this.update({});
  }

  toScreen(x, y) {
    return this.graph.toDomCoords(x, y);
  }

  read(place, points) {
    const text = (axis, scale, at, [from, to]) => {
      const value = axis.value(at);
      if (scale !== LINEAR) return formatValue(value);
      const span = axis.value(to) - axis.value(from);
      return formatNumber(value, Math.max(4, digitsFor(value, span / 1000)));
    };
    const lines = points
      .filter(({ yval }) => known(yval))
      .slice(0, 12)
      .map(({ name, yval }) => {
        const label = this.plan.series[name.slice(1)].label ?? nameOnAxis(this.plan.y);
        return `${label}: ${text(this.yAxis, this.yScale, yval, this.graph.yAxisRange())}`;
      });
    const across = text(this.xAxis, this.xScale, place, this.graph.xAxisRange());
    const where = `${nameOnAxis(this.plan.x)}: ${across}`;
    this.readout.textContent = lines.length > 0 ? [where, ...lines].join("\n") : "";
  }
}

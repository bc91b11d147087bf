// A figure around a dygraph: title, legend, axis titles, a readout and a button that saves it.
//
// A plan has:
//   key      what the page knows the chart by, within the nearest element that has a `data-scope`
//   title, note, shape (classes of page.css, such as "wide.tall")
//   x, y     {label, scale, range}; the scale is LINEAR unless given, and a range is in places
//   series   [{label, x, y, colour, dash, width, marker, hollow, size, joined, doubtful}], where
//            `doubtful` says for each point whether to draw it hollow
//   keys     more entries for the legend
//   paint    (context, area, chart), which draws beneath the series
//   read     (x, y), which gives the `place` and the `lines` of a readout where there are no series
//   onTap    (x, y)

// dygraphs writes tick labels as markup. They are the only text that it is given.
const asMarkup = (text) => text.replace(/[&<>]/g, (c) => `&#${c.charCodeAt(0)};`);

const TICK_PX = 12;
const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `${TICK_PX}px ${getComputedStyle(document.body).fontFamily}`;
const textWidth = (text) => ruler.measureText(text).width;

class Chart {
  constructor(parent, plan) {
    this.figure = add(parent, plan.shape ? `figure.${plan.shape}` : "figure");
    this.title = add(this.figure, "figcaption");
    const tools = add(this.figure, "div.tools");
    this.reset = add(tools, "button.reset", "Show all", { onclick: () => this.setZoom({}) });
    add(tools, "button.save", "Save PNG", { onclick: () => saveFigure(this.figure) });
    this.legend = add(this.figure, "div.legend");
    const axes = add(this.figure, "div.axes");
    this.yTitle = add(axes, "div.y-title");
    this.plot = add(axes, "div.plot");
    this.xTitle = add(axes, "div.x-title");
    this.scope = parent.closest("[data-scope]")?.dataset.scope;
    this.note = add(this.figure, "p.note");
    this.ticks = {};
    this.update({ series: [], keys: [], ...plan });
    this.readout = new Readout(axes, this);
    listenForGestures(this);
    DISCARDS.push(() => {
      if (pointedChart === this) pointAt(null);
      this.graph.destroy();
    });
  }

  get key() {
    return [this.scope, this.plan.key].filter(Boolean).join("/");
  }

  get zoom() {
    return PLACE.get(`zoom ${this.key}`) ?? {};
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
    const options = { ...ranges, axes: this.axes(ranges.valueRange) };
    // dygraphs draws only the axes, but wants some data.
    const file = ranges.dateWindow.map((x) => [x, ranges.valueRange[0]]);
    if (this.graph) this.graph.updateOptions({ ...options, file });
    else this.graph = new Dygraph(this.plot, file, { ...this.fixedOptions(), ...options });
    this.readout?.show();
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
    this.figure.dataset.key = this.key;
    this.title.textContent = title;
    this.reset.hidden = !this.zoom.x && !this.zoom.y;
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
    const inside = points.filter(([place]) => place >= dateWindow[0] && place <= dateWindow[1]);
    const atEdges = this.placed
      .filter((_, i) => series[i].joined !== false)
      .flatMap((curve) => dateWindow.flatMap((edge) => heightsAt(curve, edge)));
    const seen = [...pluck(inside, 1), ...atEdges];
    const heights = extent(seen.length > 0 ? seen : pluck(points, 1));
    return {
      dateWindow,
      valueRange: this.zoom.y ?? y.range ?? padded(heights, 0.06, this.yScale),
    };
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
    const spacing = isOnPaper() ? 0.75 : 1;
    const drawGrid = this.plan.grid ?? true;
    return {
      x: { ticker: ticker("x", this.xAxis, 75 * spacing), axisLabelWidth: 2, drawGrid },
      y: {
        ticker: ticker("y", this.yAxis, 38 * spacing),
        axisLabelWidth: Math.max(46, Math.ceil(widest) + 2),
        drawGrid,
      },
    };
  }

  fixedOptions() {
    return {
      labels: ["x", "y"],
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
      interactionModel: {},
      underlayCallback: (context, area, graph) => {
        this.graph = graph;
        if (area.w < 1 || area.h < 1) return;
        context.save();
        this.plan.paint?.(context, area, this);
        this.drawFrame(context, area);
        context.restore();
      },
      // In the series' own order, so that a curve may fold back.
      plotter: ({ drawingContext }) =>
        this.placed.forEach((points, i) => {
          const pixels = points.map((point) => this.toScreen(...point));
          drawSeries(drawingContext, pixels, this.plan.series[i]);
        }),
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
    remember(`zoom ${this.key}`, zoom);
    this.update({});
  }

  // To the stretch between two pixels on the axis 0 or 1, unless round-off would show in it.
  zoomTo(axis, pixels) {
    const [from, to] = extent(pixels.map((pixel) => this.toPlaces([pixel, pixel])[axis]));
    if (to - from > 1e-13 * Math.abs(to)) this.setZoom({ ...this.zoom, ["xy"[axis]]: [from, to] });
  }

  toScreen(x, y) {
    return this.graph.toDomCoords(x, y);
  }

  toPlaces(pixel) {
    return this.graph.toDataCoords(...pixel);
  }
}

// The duct from the side, along its route, with the two fluids in it.

const LOWER_FILL = "#2a7fba";
const UPPER_FILL = "#fcebc7";
const DUCT_PX = 26;

function distancesAlong(path) {
  const along = [0];
  for (let i = 1; i < path.length; i++) {
    along.push(along[i - 1] + Math.hypot(path[i][0] - path[i - 1][0], path[i][1] - path[i - 1][1]));
  }
  return along;
}

// In pixels. A route that winds up and down the screen has room only for a thin duct.
function thicknessFor(path) {
  const [width, height] = [0, 1].map((k) => extent(pluck(path, k))).map(([from, to]) => to - from);
  const winding = distancesAlong(path).at(-1) / (width + height);
  return clamp((1.5 * DUCT_PX) / winding ** 1.5, 6, DUCT_PX);
}

// Unit normals to the left of a path, each from the chord over `reach` to either side.
function normalsOf(path, reach) {
  const along = distancesAlong(path);
  const pointAt = (distance) => {
    const [i, share] = locate(along, distance);
    return path[i].map((part, k) => blend(part, path[i + 1][k], share));
  };
  return along.map((distance) => {
    const [from, to] = [pointAt(distance - reach), pointAt(distance + reach)];
    const chord = Math.hypot(to[0] - from[0], to[1] - from[1]);
    return [(from[1] - to[1]) / chord, (to[0] - from[0]) / chord];
  });
}

// For each station, its place on the screen and the step from floor to roof of a duct of this
// height. That keeps the axes' scales if it can be seen so, and a surface at rest then looks level.
function crossings(route, height, chart) {
  const centres = route.map((station) => chart.toScreen(...station));
  const [origin, unit] = [chart.toScreen(0, 0), chart.toScreen(1, 1)];
  const [xScale, zScale] = [unit[0] - origin[0], origin[1] - unit[1]];
  const normals = normalsOf(route, height);
  const thickness = thicknessFor(centres);
  // On the screen y points down, so the left of the path is its underside.
  const roofwards = normalsOf(centres, 0.6 * thickness).map(([x, y]) => [-x, -y]);
  const steps = normals.map(([x, z]) => [x * height * xScale, -z * height * zScale]);
  const [thinnest] = extent(steps.map(([x, y], i) => x * roofwards[i][0] + y * roofwards[i][1]));
  const toScale = thinnest >= 0.6 * thickness;
  const widened = roofwards.map((normal) => normal.map((part) => part * thickness));
  return { centres, steps: toScale ? steps : widened, toScale, stretch: zScale / xScale };
}

function exaggeration({ stretch, toScale }, [lowest, highest]) {
  const times = (ratio) => formatNumber(Number(ratio.toPrecision(2)));
  const height = [...new Set([lowest, highest].map((one) => figureText(one, "m")))].join(" to ");
  let axes = "Both axes have the same scale.";
  if (stretch > 1.05) axes = `Elevation is exaggerated ${times(stretch)} times.`;
  if (stretch < 0.95) axes = `Horizontal distance is exaggerated ${times(1 / stretch)} times.`;
  const thickened = `The duct is exaggerated in thickness (it is ${height} high)`;
  return toScale ? axes : `${axes} ${thickened}, so a surface at rest may not look level.`;
}

// The least window that holds the duct, and never stretches it sideways.
function sideWindow(route, height, { w: width, h: pixels }, margin) {
  const normals = normalsOf(route, height);
  const walls = [-0.5, 0.5].flatMap((side) =>
    route.map((station, i) => station.map((part, k) => part + side * height * normals[i][k])),
  );
  const [left, right] = extent(pluck(walls, 0));
  const y = padded(extent(pluck(walls, 1)), margin);
  const level = route.every(([, z]) => Math.abs(z - route[0][1]) < height);
  // A riser at an end is drawn thicker than it is.
  const room = level ? 1.01 : Math.max(1.05, width / Math.max(width - 1.5 * DUCT_PX, 1));
  const span = Math.max((right - left) * room, ((y[1] - y[0]) * width) / pixels);
  return { x: [(left + right - span) / 2, (left + right + span) / 2], y };
}

function addSideView(parent, solution, timeline) {
  const { times, fields } = solution;
  const { stations, heights } = stationsOf(solution);
  const [route, distances] = [pluck(stations, "place"), pluck(stations, "s")];
  const heightRange = extent(heights);
  const height = heightRange[1];
  const fittings = fittingsOf(solution);
  const paint = (context, area, chart) => {
    const view = crossings(route, height, chart);
    const filled = fields.level.shown[timeline.row].map((level, i) => level / heights[i]);
    const curve = (shareAt) =>
      stations.map((station, i) => {
        const offset = ((shareAt(station) - 0.5) * station.height) / height;
        return view.centres[i].map((part, k) => part + offset * view.steps[i][k]);
      });
    const [floor, roof] = [curve(() => 0), curve(() => 1)];
    const surface = curve(({ read }) => clamp(read(filled), 0, 1));
    fillBetween(context, floor, roof, UPPER_FILL);
    fillBetween(context, floor, surface, LOWER_FILL);
    for (const wall of [floor, roof]) strokeLine(context, wall, { colour: INK, width: 1.2 });
    const pointOn = (wall, s) => [0, 1].map((k) => interpolate(distances, pluck(wall, k), s));
    paintFittings(context, area, fittings, (s) => [pointOn(floor, s), pointOn(roof, s)]);
    chart.note.textContent = exaggeration(view, heightRange);
  };
  const [bottom, top] = extent(pluck(route, 1));
  const x = { label: "Horizontal distance (m)" };
  const y = { label: "Elevation (m)" };
  const read = (...pointed) => {
    const pixel = chart.toScreen(...pointed);
    const station = leastBy(stations, ({ place }) =>
      distanceBetween(chart.toScreen(...place), pixel),
    );
    const holdup = formatNumber(station.read(fields.holdup.shown[timeline.row]));
    return { place: station.place, lines: [placeLabel(station.s), `Hold-up: ${holdup}`] };
  };
  const chart = new Chart(parent, {
    key: "side_view",
    read,
    shape: top - bottom > 0.2 * solution.length ? "wide.tall" : "wide",
    x,
    y,
    grid: false,
    keys: [
      { label: "upper fluid", fill: UPPER_FILL },
      { label: "lower fluid", fill: LOWER_FILL },
      ...fittings,
    ],
  });
  const margin = fittings.length > 0 ? 0.25 : 0.1;
  const window = sideWindow(route, height, chart.graph.getArea(), margin);
  chart.update({ x: { ...x, range: window.x }, y: { ...y, range: window.y }, paint });
  timeline.follow((row) => chart.update({ title: `Side view at ${timeLabel(times, row)}` }));
}

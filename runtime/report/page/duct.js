// The duct as the grid has it: where its cells meet, its centre line and its section.

// From end to end, where each point of a field on cells gives way to the next. Unless the page has
// thinned the cells, these are the faces.
function bordersOf({ lines: { s_cell: centres, cell_length: lengths }, length }) {
  const share = (i) => (lengths ? lengths[i] / (lengths[i] + lengths[i + 1]) : 0.5);
  const inner = Array.from(centres.subarray(1), (next, i) => blend(centres[i], next, share(i)));
  return [0, ...inner, length];
}

// Stations on the centre line, at the cells' centres and borders. Each has its distance `s`, its
// `place` as [x, z] and its `height`, and `read` takes a field on cells there. A step in the
// section has a station for either side.
function stationsOf(solution) {
  const { s_cell: centres, s_face, elevation, face_elevation, section_height } = solution.lines;
  const heights = section_height ?? centres.map(() => solution.height);
  const borders = bordersOf(solution);
  const change = (i) => Math.abs(heights[i + 1] - heights[i]) || 0;
  const stations = [];
  const put = (s, cell, share = 0) => {
    const read = (values) => blend(values[cell], values[cell + 1], share);
    stations.push({ s, read, height: read(heights) });
  };
  put(0, 0);
  centres.forEach((centre, i) => {
    const [border, next] = [borders[i + 1], centres[i + 1]];
    put(centre, i);
    if (next === undefined) put(border, i);
    else if (change(i) > 4 * Math.max(change(i - 1), change(i + 1))) {
      put(border, i);
      put(border, i + 1);
    } else if (next > centre) put(border, i, (border - centre) / (next - centre));
  });
  const line = face_elevation ? [s_face, face_elevation] : [centres, elevation];
  stations.forEach((station, i) => {
    const z = interpolate(...line, station.s);
    const { s, place } = stations[i - 1] ?? { s: 0, place: [0, z] };
    const run = Math.sqrt(Math.max((station.s - s) ** 2 - (z - place[1]) ** 2, 0));
    station.place = [place[0] + run, z];
  });
  return { stations, heights };
}

// A chart for each of these that is not the same everywhere.
function addDuct(parent, solution) {
  const varies = ([name]) => {
    const [least, greatest] = extent(solution.lines[name] ?? []);
    return greatest - least > 1e-6 * greatest;
  };
  const charts = [
    ["area", "Area of the section", "Area", LINEAR],
    ["cell_length", "Length of the cells", "Length", LOG],
  ].filter(varies);
  if (charts.length === 0) return;
  const grid = addCharts(parent, "Duct and grid");
  const borders = bordersOf(solution);
  const x = borders.slice(1).flatMap((border, i) => [borders[i], border]);
  for (const [name, title, measure, scale] of charts) {
    const y = Array.from(solution.lines[name]).flatMap((value) => [value, value]);
    new Chart(grid, {
      key: name,
      title,
      x: distanceAxis(solution),
      y: { label: `${measure} (${solution.about[name].units})`, scale },
      series: [{ x, y, colour: BLUE }],
    });
  }
}

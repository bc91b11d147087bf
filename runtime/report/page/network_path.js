// Several ducts of a network, end to end, as the solution of one line.

const OTHER_SIDE = { left: "right", right: "left" };
const FLOWS_AT_ENDS = /^(mass_flow|flow|standard_rate)_/;
const OVER_THE_DUCT = ["elevation", "face_elevation", "cell_length", "area", "section_height"];

// `pieces` holds each duct's `solution`, and whether the path runs through it `reversed`.
function joinedSolution(pieces) {
  let length = 0;
  for (const piece of pieces) {
    const [start, own] = [length, piece.solution.length];
    piece.placeOf = (s) => start + (piece.reversed ? own - s : s);
    length += own;
  }
  const solutions = pluck(pieces, "solution");
  const chain = (valuesOf) =>
    Float64Array.from(
      pieces.flatMap((piece) => {
        const values = Array.from(valuesOf(piece.solution, piece));
        return piece.reversed ? values.reverse() : values;
      }),
    );
  const [first] = solutions;
  const joined = {
    ...first,
    length,
    cells: sum(pluck(solutions, "cells")),
    height: Math.max(...pluck(solutions, "height")),
    fittings: pieces.flatMap(({ solution, placeOf }) =>
      solution.fittings.map((fitting) => ({ ...fitting, at: placeOf(fitting.at) })),
    ),
    fields: {},
    lines: { time: first.lines.time, ...joinedTrends(pieces) },
    about: Object.assign({}, ...pluck(solutions, "about")),
  };
  for (const name of ["s_cell", "s_face"]) {
    joined.lines[name] = chain(({ lines }, { placeOf }) => lines[name].map(placeOf));
  }
  for (const name of OVER_THE_DUCT) joined.lines[name] = chain(({ lines }) => lines[name]);
  for (const name of Object.keys(first.fields)) {
    if (solutions.every(({ fields }) => fields[name])) {
      joined.fields[name] = joinedField(name, first.times, chain);
    }
  }
  return joined;
}

// A velocity changes its sign in a duct that the path runs through backwards.
function joinedField(name, times, chain) {
  const rowsOf = (part, opposite) =>
    Array.from(times, (_, row) =>
      chain(({ fields }, { reversed }) =>
        reversed && /^u_(upper|lower)$/.test(name)
          ? fields[name][opposite][row].map((value) => -value)
          : fields[name][part][row],
      ),
    );
  const [least, greatest] = [rowsOf("least", "greatest"), rowsOf("greatest", "least")];
  return { shown: rowsOf("shown", "shown"), least, greatest, range: extent(...least, ...greatest) };
}

function joinedTrends(pieces) {
  const trends = {};
  for (const [side, { solution, reversed }] of [
    ["left", pieces[0]],
    ["right", pieces.at(-1)],
  ]) {
    const ending = `_${reversed ? OTHER_SIDE[side] : side}`;
    for (const name of Object.keys(solution.lines).filter((own) => own.endsWith(ending))) {
      const sign = reversed && FLOWS_AT_ENDS.test(name) ? -1 : 1;
      const values = solution.lines[name].map((value) => sign * value);
      trends[`${name.slice(0, -ending.length)}_${side}`] = values;
    }
  }
  const combined = (name, combine) => {
    const all = pieces.map(({ solution }) => solution.lines[name]).filter(Boolean);
    if (all.length > 0) trends[name] = all[0].map((_, i) => combine(pluck(all, i)));
  };
  combined("liquid_inventory", sum);
  combined("least_hydrate_margin", (values) => Math.min(...values));
  trends.pressure_drop = trends.pressure_left.map((value, i) => value - trends.pressure_right[i]);
  return trends;
}

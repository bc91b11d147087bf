// Goes first in a copy of a network's report, and uses its drawing as a reader would.
{
  const joined = (selector) => texts(selector).join("|");
  const shape = (name) => document.querySelector(`.network [data-name="${name}"]`);
  const chosen = () => all(".duct.chosen").map(({ dataset }) => dataset.name);

  function select(key, value) {
    const list = document.querySelector(`select[name=${key}]`);
    list.value = value;
    list.dispatchEvent(new Event("change"));
  }

  // Whatever lies on top at the middle of a shape takes the click.
  function click(name) {
    const target = shape(name).querySelector("path") ?? shape(name);
    target.scrollIntoView({ block: "center" });
    const { left, top, width, height } = target.getBoundingClientRect();
    const hit = document.elementFromPoint(left + width / 2, top + height / 2);
    hit.dispatchEvent(new MouseEvent("click", { bubbles: true }));
  }

  // How many pairs of names cover each other, and how many names stick out of the drawing.
  function crowding() {
    const frame = document.querySelector(".network svg").getBoundingClientRect();
    const boxes = all(".network text").map((name) => name.getBoundingClientRect());
    const meet = (a, b) =>
      a.left < b.right && b.left < a.right && a.top + 2 < b.bottom && b.top + 2 < a.bottom;
    const inside = (box) => box.left >= frame.left && box.right <= frame.right;
    const pairs = boxes.flatMap((box, i) => boxes.slice(0, i).filter((other) => meet(box, other)));
    return pairs.length + boxes.filter((box) => !inside(box)).length;
  }

  function probeField() {
    const found = { firstChosen: chosen().join("|"), firstHeadings: joined("h2") };
    const ducts = graphOf(readJson("summary")).ducts;
    const pieces = ["well", "riser"].map((name) => ({
      solution: readSolution(`0-${ducts.find((duct) => duct.name === name).index}`),
    }));
    const forth = joinedSolution(pieces);
    const back = joinedSolution(pieces.reverse().map((piece) => ({ ...piece, reversed: true })));
    const ofPath = ({ lines, fields }, face) => ({
      drop: lines.pressure_drop.at(-1),
      length: lines.s_face.at(-1),
      speed: fields.u_lower.shown.at(-1).at(face),
    });
    Object.assign(found, { forth: ofPath(forth, 0), back: ofPath(back, -1) });
    found.firstShade = shape("well").querySelector("polyline[stroke]").getAttribute("stroke");
    click("west");
    found.ofWest = chosen().join("|");
    click("riser");
    Object.assign(found, { ofRiser: chosen().join("|"), riserCharts: joined("figcaption") });
    select("colouring", "mass_flow");
    found.lastFlow = shape("tie_in").querySelector("title").textContent;
    const slider = document.querySelector("input[type=range]");
    slider.value = 0;
    slider.dispatchEvent(new Event("input"));
    found.firstFlow = shape("tie_in").querySelector("title").textContent;
    found.firstCharts = joined("figcaption");
    select("units", "field");
    Object.assign(found, { kept: chosen().join("|"), fieldLegend: joined(".network .legend") });
    return found;
  }

  function probe() {
    const found = {
      headings: joined("h2"),
      charts: joined("figcaption"),
      notices: joined(".notice"),
    };
    found.overflow = document.documentElement.scrollWidth - innerWidth;
    if (!document.querySelector(".network")) return found;
    Object.assign(found, { ducts: all(".duct").length, crowding: crowding() });
    if (name === "many") select("part", "twin_99");
    return { ...found, notes: joined(".note"), ...(name === "field" && probeField()) };
  }

  addEventListener("load", async () => {
    const found = await Promise.resolve()
      .then(probe)
      .catch((fault) => void faults.push(fault.stack));
    parent.postMessage([name, JSON.stringify({ ...found, faults: faults.join("\n") })], "*");
  });
}

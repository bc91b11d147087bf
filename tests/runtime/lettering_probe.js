// Goes first in a copy of a report. In each system of units it reads what the page leads with, and
// measures whether any lettering touches an axis, other lettering or the edge of the page.
{
  function lettered(element) {
    const range = new Range();
    range.selectNodeContents(element);
    return { text: element.textContent, ...range.getBoundingClientRect().toJSON() };
  }

  const touch = (a, b, gap) =>
    a.left < b.right + gap &&
    b.left < a.right + gap &&
    a.top < b.bottom + gap &&
    b.top < a.bottom + gap;

  function clashesIn(figure, graph) {
    const [plot, { x, y, w, h }] = [graph.maindiv_.getBoundingClientRect(), graph.getArea()];
    const [left, top] = [plot.left + x, plot.top + y];
    const axes = { text: "an axis", left, top, right: left + w, bottom: top + h };
    const ticks = all(".dygraph-axis-label", figure)
      .map(lettered)
      .filter(({ text }) => text);
    const titles = all(".x-title, .y-title, figcaption, .legend > span", figure).map(lettered);
    const boxes = [axes, ...ticks, ...titles];
    const frame = figure.getBoundingClientRect();
    const cutOff = (box, room) => box.left < room.left - 0.5 || box.right > room.right + 0.5;
    const tooLong = (title) =>
      title.scrollWidth > title.clientWidth + 1 || title.scrollHeight > title.clientHeight + 1;
    return [
      ...boxes.flatMap((a, i) =>
        boxes
          .slice(i + 1)
          .filter((b) => touch(a, b, i === 0 ? 2 : 0))
          .map((b) => `'${b.text}' touches ${a.text}`),
      ),
      ...[
        ...ticks.filter((box) => cutOff(box, plot)),
        ...titles.filter((box) => cutOff(box, frame)),
      ].map(({ text }) => `'${text}' is cut off`),
      ...all(".x-title, .y-title", figure)
        .filter(tooLong)
        .map((title) => `'${title.textContent}' is too long`),
    ].map((clash) => `${texts("figcaption", figure)}: ${clash}`);
  }

  function look() {
    const figures = all("figure");
    const { scrollWidth, clientWidth } = document.documentElement;
    return {
      lead: texts(".facts.lead dt, .facts.lead dd").join("|"),
      charts: figures
        .map((one) => texts("figcaption, .y-title, .x-title, .legend > span", one).join("|"))
        .join("\n"),
      firstTicks: texts(".dygraph-axis-label", figures[0]).join("|"),
      notices: texts(".notice").join("\n"),
      table: texts("th, td").join("|"),
      clashes: [
        ...figures.flatMap((figure) =>
          clashesIn(
            figure,
            graphs.findLast((graph) => figure.contains(graph.maindiv_)),
          ),
        ),
        ...(scrollWidth > clientWidth ? ["the page scrolls sideways"] : []),
      ].join("\n"),
    };
  }

  // dygraphs keeps no list of its charts, so each is noted as it is made.
  const graphs = [];
  let Noted;
  Object.defineProperty(window, "Dygraph", {
    get: () => Noted,
    set: (Plain) =>
      (Noted = new Proxy(Plain, {
        construct: (_, words) => graphs[graphs.push(new Plain(...words)) - 1],
      })),
  });

  addEventListener("load", () => {
    const found = { opening: all(".units select")[0].value };
    try {
      for (const system of ["si", "metric", "field"]) {
        const [choice] = all(".units select");
        choice.value = system;
        choice.dispatchEvent(new Event("change"));
        found[system] = look();
      }
    } catch (fault) {
      faults.push(fault.stack);
    }
    parent.postMessage([name, JSON.stringify({ ...found, faults: faults.join("\n") })], "*");
  });
}

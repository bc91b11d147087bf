// Runs ahead of a report, and tells a test what the reader sees and where to touch.
{
  const charts = () => all("figure:has(.plot)");
  const chart = (key) => charts().find(({ dataset }) => dataset.key.endsWith(key));
  const shown = (selector) => all(selector).filter((node) => node.checkVisibility());

  const wait = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  const frame = () => new Promise(requestAnimationFrame);
  const settle = () => frame().then(frame);

  async function pixelIn(element, across = 0.5, down = 0.5) {
    element.scrollIntoView({ block: "center" });
    await settle();
    const { left, top, width, height } = element.getBoundingClientRect();
    return { x: left + across * width, y: top + down * height };
  }

  function enter(name, value) {
    const control = document.querySelector(`[name=${name}]`);
    if (!control) return;
    if (control.type === "checkbox") control.checked = true;
    else control.value = value ?? [...control.options].at(-1).value;
    for (const type of ["input", "change"]) control.dispatchEvent(new Event(type));
  }

  // The page draws itself for paper in a listener of its own, which must come first.
  let paper;
  addEventListener("load", () =>
    addEventListener("beforeprint", () => {
      const edge = document.querySelector("main").getBoundingClientRect().right + 1;
      const sticksOut = (node, right) => node.getBoundingClientRect().right > right + 1;
      paper = {
        lead: texts(".facts dd, .notice").concat(
          texts("section:first-of-type tbody tr:first-child td"),
        ),
        headings: texts("h2"),
        titles: texts("figcaption"),
        cut: [
          ...all("table, figure").filter((node) => sticksOut(node, edge)),
          ...all(".plot canvas").filter((node) =>
            sticksOut(node, node.closest(".plot").getBoundingClientRect().right),
          ),
        ].length,
      };
    }),
  );

  window.probe = {
    wait,
    settle,
    enter,
    faults: () => [...faults, ...texts(".notice.grave")].join("\n"),
    paper: () => paper,
    text: (selector) => texts(selector).join("|"),
    inChart: (key, ...place) => pixelIn(chart(key).querySelector(".plot"), ...place),
    onControl(selector) {
      const [control] = shown(selector);
      const click = new Promise((resolve) => control.addEventListener("click", resolve));
      this.clicked = Promise.race([click, wait(5000)]).then(settle);
      return pixelIn(control);
    },
    ticks: (key, axis = "") => texts(`.dygraph-axis-label${axis}`, chart(key)).join("|"),
    readout: () => texts(".readout").join(""),
    unkeyed: () =>
      charts().length -
      new Set(
        charts()
          .map(({ dataset }) => dataset.key || 0)
          .filter(Boolean),
      ).size,
    zoomed: () => shown(".reset").length,
    hinted: () => document.querySelector("p.hint").nextElementSibling.contains(charts()[0]),
    leastTarget: () =>
      Math.min(
        ...shown("button, select, input").map(
          (node) => (node.closest("label") ?? node).getBoundingClientRect().height,
        ),
      ),
    // All that the reader has set, and all lettering that follows from it.
    place: () =>
      [
        ...all("select, input").map((node) =>
          node.type === "checkbox" ? node.checked : node.value,
        ),
        ...texts("dd, h2, figcaption, output, .legend, .y-title, .dygraph-axis-label, th"),
      ].join("|"),
  };
}

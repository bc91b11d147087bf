// Goes first in a copy of a report. It uses the page as a reader would, and tells the page that
// frames it what happened.
{
  const figureOf = (key) => document.querySelector(`figure[data-key="${key}"]`);
  const plotOf = (figure) => figure.querySelector(".plot canvas");

  const countPixels = (canvas, wanted, box = [0, 0, canvas.width, canvas.height]) => {
    const copy = new OffscreenCanvas(box[2], box[3]).getContext("2d");
    copy.drawImage(canvas, -box[0], -box[1]);
    const { data } = copy.getImageData(0, 0, box[2], box[3]);
    let count = 0;
    for (let i = 0; i < data.length; i += 4) {
      if (data[i + 3] > 128 && wanted(data[i], data[i + 1], data[i + 2])) count++;
    }
    return count;
  };
  const coloured = (r, g, b) => Math.max(r, g, b) - Math.min(r, g, b) > 60;
  const dark = (r, g, b) => Math.max(r, g, b) < 140;
  const exactly = (red, green, blue) => (r, g, b) => r === red && g === green && b === blue;

  const enter = (input, value) => {
    input.value = value;
    input.dispatchEvent(new Event(input.tagName === "SELECT" ? "change" : "input"));
  };

  // Stops the page's clock, and returns a function that moves it on. All pages share one thread, so
  // a wait on the real clock can outlast a whole playing.
  function takeClock() {
    const timers = new Set();
    let now = 0;
    performance.now = () => now;
    window.clearInterval = (timer) => timers.delete(timer);
    window.setInterval = (tick, period) => {
      const timer = { tick, period, began: now };
      timers.add(timer);
      return timer;
    };
    return (ms) => {
      for (const end = now + ms; now < end;) {
        now++;
        for (const { tick, period, began } of timers) if ((now - began) % period === 0) tick();
      }
    };
  }

  function useTimeline() {
    const wait = takeClock();
    const [slider, button] = [all(".timeline input")[0], all(".timeline button")[0]];
    const pictures = () =>
      ["side_view", "profile.holdup"].map((key) => plotOf(figureOf(key)).toDataURL());
    const changed = (before) => pictures().filter((picture, i) => picture !== before[i]).length;
    const last = pictures();
    enter(slider, 0);
    const [first, bySlider] = [pictures(), changed(last)];
    button.click();
    wait(400);
    button.click();
    const [played, byPlay] = [pictures(), changed(first)];
    wait(400);
    const afterPause = changed(played);
    enter(slider, slider.max - 2);
    button.click();
    wait(1000);
    const atEnd = { changed: changed(last), button: button.textContent };
    enter(all(".controls input")[0], "0.2, 0.4 0.6");
    enter(slider, 0);
    const legend = texts(".legend > span", figureOf("profile.holdup"));
    return { bySlider, byPlay, afterPause, atEnd, legend };
  }

  async function useSave(figure) {
    let link;
    HTMLAnchorElement.prototype.click = function () {
      link = this;
    };
    figure.querySelector(".save").click();
    const image = await new Promise((resolve) => {
      const loading = Object.assign(new Image(), {
        onload: () => resolve(loading),
        src: link.href,
      });
    });
    const frame = figure.getBoundingClientRect();
    const inkIn = (selector, wanted) => {
      const box = figure.querySelector(selector).getBoundingClientRect();
      const place = [box.left - frame.left + IMAGE_MARGIN, box.top - frame.top + IMAGE_MARGIN];
      return countPixels(
        image,
        wanted,
        [...place, box.width, box.height].map((n) => n * IMAGE_SCALE),
      );
    };
    return {
      name: link.download,
      signature: atob(link.href.split(",")[1]).slice(1, 4),
      curves: inkIn(".plot", coloured),
      legend: inkIn(".legend", dark),
      xTitle: inkIn(".x-title", dark),
      yTitle: inkIn(".y-title", dark),
      tick: inkIn(".dygraph-axis-label-y", dark),
    };
  }

  function useZoom(figure) {
    const plot = figure.querySelector(".plot");
    const box = plot.getBoundingClientRect();
    const send = (type, share) =>
      plot.dispatchEvent(
        new PointerEvent(`pointer${type}`, {
          isPrimary: true,
          bubbles: true,
          clientX: box.left + share * box.width,
          clientY: box.top + box.height / 2,
        }),
      );
    const ticks = () => texts(".dygraph-axis-label-x", figure).join();
    const whole = ticks();
    send("move", 0.5);
    const readout = texts(".readout", figure)[0];
    send("down", 0.4);
    send("move", 0.6);
    send("up", 0.6);
    const zoomed = ticks();
    for (const type of ["down", "up", "down", "up"]) send(type, 0.5);
    return { readout, whole, zoomed, restored: ticks() };
  }

  function describeRun(solution) {
    const ranges = Object.entries(solution.lines).map(([name, line]) => [name, extent(line)]);
    const map = figureOf("map.holdup");
    return {
      ...Object.fromEntries(ranges),
      ...Object.fromEntries(Object.entries(solution.fields).map(([key, one]) => [key, one.range])),
      sideNote: texts(".note", figureOf("side_view"))[0],
      peakPixels: map ? countPixels(plotOf(map), exactly(...RAMP.at(-1))) : 0,
      lowerPixels: countPixels(plotOf(figureOf("side_view")), exactly(0x2a, 0x7f, 0xba)),
      upperPixels: countPixels(plotOf(figureOf("side_view")), exactly(0xfc, 0xeb, 0xc7)),
    };
  }

  async function probe() {
    const solution = readSolution();
    const found = {
      title: document.title,
      heading: texts("h1")[0],
      notices: texts(".notice").join("\n"),
      caseText: texts("pre")[0],
      axisTitles: texts(".x-title, .y-title"),
      charts: all("figure").map((one) =>
        texts("figcaption, .y-title, .legend > span", one).join("|"),
      ),
      ...(solution?.frames > 0 && describeRun(solution)),
    };
    // Counting pixels is slow, and only the real commands' pages are judged by it.
    if (name === readJson("summary").command) {
      found.leastInk = Math.min(...all("figure").map((one) => countPixels(plotOf(one), coloured)));
    }
    if (name === "run") {
      found.timeline = useTimeline();
      found.saved = await useSave(figureOf("energy"));
      found.zoom = useZoom(figureOf("energy"));
    }
    if (name === "ripple") {
      // A collapsed frame or a print preview does this.
      for (const width of ["1px", ""]) {
        document.body.style.width = width;
        dispatchEvent(new Event("resize"));
      }
    }
    found.lettering = texts(".legend > span, .dygraph-axis-label-x").join("\n");
    // A change of units draws the page anew, so that list, which is the first, comes last.
    for (const select of all("select").reverse()) {
      for (const { value } of select.options) {
        enter(select, value);
        found.lettering += texts(".legend > span, .dygraph-axis-label-x").join("\n");
      }
    }
    const intruders = all("b, i, img").length;
    return { ...found, intruders, requests: performance.getEntriesByType("resource").length };
  }

  addEventListener("load", async () => {
    const found = await probe().catch((fault) => void faults.push(fault.stack));
    parent.postMessage([name, JSON.stringify({ ...found, faults: faults.join("\n") })], "*");
  });
}

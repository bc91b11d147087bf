// Goes first in a copy of a report. In each system of units, with the page's switches off and then
// on, it reads the headline figures, and each chart's label, first value and lowest tick.
{
  const switches = () => all(".units input").map(({ name }) => name);

  function look() {
    const facts = all(".facts dt, .facts dd, td").map((node) => node.textContent);
    const found = { facts: facts.join("|") };
    for (const { plan, yAxis, graph } of charts.splice(0)) {
      const [tick] = yAxis.ticks(...graph.yAxisRange(), 6);
      found[plan.title] = {
        label: yAxis.label,
        first: yAxis.value(plan.series[0]?.y[0]),
        tick: Number(tick?.label.replace("−", "-")),
        tickPlace: tick?.place,
      };
    }
    return found;
  }

  const charts = [];
  function noteCharts() {
    const { update } = Chart.prototype;
    Chart.prototype.update = function (changes) {
      charts.push(this);
      update.call(this, changes);
    };
  }

  function choose(system) {
    const [choice] = all(".units select");
    choice.value = system;
    charts.length = 0;
    choice.dispatchEvent(new Event("change"));
    return look();
  }

  addEventListener("load", () => {
    const found = { switches: switches().join(" ") };
    const systems = ["si", "metric", "field"];
    try {
      noteCharts();
      for (const system of systems) found[system] = choose(system);
      for (const name of switches()) all(`.units [name=${name}]`)[0].click();
      for (const system of systems) found[`${system}, switched`] = choose(system);
    } catch (fault) {
      faults.push(fault.stack);
    }
    parent.postMessage([name, JSON.stringify({ ...found, faults: faults.join("\n") })], "*");
  });
}

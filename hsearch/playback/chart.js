// Plots the cost that is left, and its estimates, along a solution. Returns a function that marks a move on the plot.
// Each curve is a name and its values, which were sampled after the numbers of moves in `steps`.
function drawChart({ steps, curves, unit }) {
  const inks = ["#8a949e", "#1d2329", "#2b6cb0", "#dd6b20", "#2f855a", "#b83280", "#6b46c1"];
  const add = (name, attributes, text = "") => {
    const element = $("chart").appendChild(document.createElementNS($("chart").namespaceURI, name));
    for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
    element.textContent = text;
    return element;
  };
  const ticks = most => {
    const power = 10 ** Math.floor(Math.log10(most / 2));
    const gap = Math.max(1, power * [1, 2, 5].find(factor => most / power / factor <= 6));
    return Array.from({ length: Math.floor(most / gap) + 1 }, (_, index) => index * gap);
  };
  const short = new Intl.NumberFormat("en", { notation: "compact" });
  const length = Math.max(steps.at(-1), 1), top = Math.max(1, ...curves.flatMap(([, values]) => values).filter(Number.isFinite));
  const x = made => 60 + 408 * made / length, y = value => 258 - 248 * Math.max(0, Math.min(value / top, 1) || 0);
  $("chart").replaceChildren();
  for (const value of ticks(top)) {
    add("line", { x1: x(0), x2: x(length), y1: y(value), y2: y(value), stroke: "#e6e9ec" });
    add("text", { x: x(0) - 6, y: y(value) + 4, "text-anchor": "end" }, short.format(value));
  }
  for (const left of ticks(length)) add("text", { x: x(length - left), y: 276, "text-anchor": "middle" }, short.format(left));
  add("text", { x: x(length / 2), y: 295, "text-anchor": "middle" }, "moves left");
  add("text", { transform: `translate(14 ${y(top / 2)}) rotate(-90)`, "text-anchor": "middle" }, `${unit} to the goal`);
  const labels = curves.map(([, values], index) => {
    const ink = inks[index % inks.length], points = values.map((value, at) => `${x(steps[at])},${y(value)}`).join(" ");
    add("polyline", { points, fill: "none", stroke: ink, "stroke-width": 2, "stroke-dasharray": index ? "none" : "5 4" });
    const label = document.createElement("span");
    label.style.setProperty("--ink", ink);
    return label;
  });
  $("legend").replaceChildren(...labels);
  const cursor = add("line", { y1: y(0), y2: y(top), stroke: "#c53030" });
  return made => {
    for (const end of ["x1", "x2"]) cursor.setAttribute(end, x(made));
    const sample = steps.findLastIndex(at => at <= made);
    curves.forEach(([name, values], index) => { labels[index].textContent = `${name}: ${number(+values[sample].toFixed(1))}`; });
  };
}

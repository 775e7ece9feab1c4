// The controls of page.html. They step through a timeline: the moves of a solution, or the expansions of a search.
const $ = id => document.getElementById(id);
const number = new Intl.NumberFormat("en", { maximumFractionDigits: 3 }).format;
const make = (name, ...children) => {
  const element = document.createElement(name);
  element.append(...children);
  return element;
};
let solution, stage, timeline, step, timer;

// Returns a view that lists the steps from `first` to `last`, and marks the current one. `item` makes a step's element.
// Only those near the current one are in the document, so a list of any length is fast.
function listSteps(list, first, last, item) {
  const size = 200, overlap = 30, box = list.closest(".scroll");
  let block, from, current;
  return at => {
    if (block !== Math.floor(at / size)) {
      block = Math.floor(at / size);
      from = Math.max(first, block * size - overlap);
      const count = Math.min(last + 1, (block + 1) * size + overlap) - from;
      list.replaceChildren(...Array.from({ length: count }, (_, index) => Object.assign(item(from + index), { onclick: () => jump(from + index) })));
      $("listed").textContent = count > last - first ? "" : `Listed: ${number(from)} to ${number(from + count - 1)}. The list follows the slider.`;
    }
    current?.removeAttribute("aria-current");
    current = list.children[at - from];
    current?.setAttribute("aria-current", "step");
    const top = current?.offsetTop ?? 0, height = current?.offsetHeight ?? 0;
    if (top - height < box.scrollTop || top + 2 * height > box.scrollTop + box.clientHeight) box.scrollTop = top - (box.clientHeight - height) / 2;
  };
}

// Each makes a timeline: its length, a label for a step, and its views, which are functions that show a step.
const timelines = {
  solution({ moves }) {
    const onChart = drawChart(solution);
    const inList = listSteps($("moves"), 0, moves.length, at => Object.assign(make("button", at ? moves[at - 1] : "start"), { title: `move ${at}`, tabIndex: -1 }));
    return { length: moves.length, label: at => (at ? `: ${moves[at - 1]}` : ""), views: [stage, onChart, inList] };
  },
  search({ trace: { texts, states, g, h } }) {
    const row = at => make("tr", ...[number(at + 1), texts[at], ...[g[at], h[at], g[at] + h[at]].map(value => number(value))].map(text => make("td", text)));
    const inTable = listSteps($("expansions"), 1, texts.length, at => row(at - 1));
    return { length: texts.length, label: () => " expanded", views: [at => stage.search?.(states, at), inTable] };
  },
};

function goTo(wanted) {
  step = Math.max(0, Math.min(timeline.length, wanted));
  for (const view of timeline.views) view(step);
  $("slider").value = step;
  $("position").textContent = `${step} of ${timeline.length}${timeline.label(step)}`;
  if (step === timeline.length) pause();
}

function pause() {
  timer = clearInterval(timer);
  $("play").textContent = "Play";
}

function play() {
  pause();
  if (step === timeline.length) goTo(0);
  const speed = +$("speed").value, stride = Math.ceil(speed / 50);
  timer = setInterval(() => goTo(step + stride), 1000 * stride / speed);
  $("play").textContent = "Pause";
}

// Shows the current instance's "solution" or "search", from its first step.
function load(kind) {
  document.body.className = kind;
  for (const name in timelines) $(`show-${name}`).setAttribute("aria-pressed", name === kind);
  $("stage").replaceChildren();
  $("stage").className = "";
  stage = stages[solution.stage]($("stage"), solution.data);
  $("stage").hidden = kind === "search" && !stage.search;
  timeline = timelines[kind](solution);
  $("slider").max = timeline.length;
  const speeds = [2, 5, 20, 200, 2000, 50000].filter(speed => speed <= Math.max(20, timeline.length));
  const fitting = speeds.find(speed => speed > 2 && timeline.length / speed < 90) ?? speeds.at(-1);
  $("speed").replaceChildren(...speeds.map(speed => new Option(`${speed} a second`, speed, false, speed === fitting)));
  jump(0);
}

// Switches to one of the page's instances.
function choose(index) {
  solution = solutions[index];
  const { title, caption, effort = [], trace, moves } = solution;
  $("title").textContent = title;
  $("caption").textContent = caption;
  $("effort").replaceChildren(...effort.map(([name, value]) => make("li", make("b", value), ` ${name}`)));
  $("timelines").hidden = !trace;
  $("show-solution").hidden = moves === undefined;
  if (trace) $("show-search").textContent = `Search${trace.g.length < trace.expanded ? `: the first ${number(trace.g.length)} expansions` : ""}`;
  load(trace ? "search" : "solution");
}

const jump = wanted => { pause(); goTo(wanted); };
const keys = {
  " ": () => (timer ? pause() : play()),
  ArrowLeft: () => jump(step - 1),
  ArrowRight: () => jump(step + 1),
  Home: () => jump(0),
  End: () => jump(Infinity),
};
for (const kind in timelines) $(`show-${kind}`).onclick = () => load(kind);
$("play").onclick = keys[" "];
$("back").onclick = keys.ArrowLeft;
$("next").onclick = keys.ArrowRight;
$("slider").oninput = event => jump(+event.target.value);
$("speed").onchange = () => timer && play();
$("choice").onchange = event => choose(event.target.selectedIndex);
document.onkeydown = event => {
  if (!keys[event.key] || event.target.tagName === "SELECT" || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  keys[event.key]();
};
$("choice").replaceChildren(...solutions.map(({ title }) => new Option(title)));
$("choice").hidden = solutions.length < 2;
choose(0);

// Draws the figures of the last reply: those in sight at once, the others when the user pauses.
import { fillTable } from "./chart-table.mjs";
import { fillLegend } from "./chart-legend.mjs";
import { locale } from "./language.mjs";

const IDLE_MS = 300;
const FONT = { family: "system-ui, -apple-system, 'Segoe UI', Roboto, sans-serif", size: 12, color: "#1b2430" };
const AXIS = { gridcolor: "#e6eaef", linecolor: "#aab3bf", zeroline: false, fixedrange: true };
const CONFIG = { displayModeBar: false, showSendToCloud: false, showTips: false, doubleClick: false };

/** Traces from jobs: job key → chart id → layer. */
export const layers = new Map();
let figures = {};
let idleTimer = 0;
let onPick = null;
const drawn = new Map(); // element → the figure that it shows

/** `pick` gets the action of a click on a chart that has one. */
export function watchCharts(page, pick) {
  onPick = pick;
  // Dash mounts new elements a moment after it is told to.
  new MutationObserver((changes) => {
    if (changes.some(({ target }) => !target.closest?.(".chart, .chart-table, .legend"))) drawSoon();
  }).observe(page, { childList: true, subtree: true });
  addEventListener("scroll", () => draw(inSight), { passive: true });
  addEventListener("beforeprint", () => draw(() => true));
}

/** Resolves to the number of charts drawn. */
export async function showFigures(next) {
  figures = Object.fromEntries(Object.entries(next).map(([id, figure]) => [id, withLayers(id, figure)]));
  return (await drawSoon()).length;
}

export async function downloadChart(id, format) {
  const figure = figures[id];
  const layout = { ...layoutOf(figure), width: 1000, height: 600, title: { text: figure.title, x: 0.02 } };
  Object.assign(layout, { showlegend: true, legend: { orientation: "h", y: -0.14, traceorder: "normal" } });
  layout.margin.t = 56;
  const source = { data: structuredClone(figure.data), layout, config: { locale: locale() } };
  await Plotly.downloadImage(source, { format, width: 1000, height: 600, scale: format === "png" ? 2 : 1, filename: id });
}

export function toggleTable(id, button) {
  const holder = document.getElementById(id.replace("chart-", "table-"));
  const open = !holder.firstChild;
  holder.replaceChildren();
  button.setAttribute("aria-expanded", open);
  if (open) fillTable(holder, figures[id]);
}

/** Add the traces that jobs have delivered, and let the axis grow to them as far as `figure.cap`. */
function withLayers(id, figure) {
  if (!figure.layers) return figure;
  const ready = figure.layers.filter((key) => layers.get(key)?.[figure.layer ?? id]);
  if (figures[id]?.base === figure && String(figures[id].ready) === String(ready)) return figures[id];
  const added = ready.map((key) => layers.get(key)[figure.layer ?? id]);
  const highest = Math.min(Math.max(0, ...added.map((layer) => layer.highest)), figure.cap ?? Infinity);
  const yaxis = { ...figure.layout.yaxis };
  if (yaxis.range) {
    const top = Math.max(yaxis.range[1], yaxis.type === "log" ? Math.log10(highest) + 0.2 : 1.1 * highest);
    yaxis.range = [yaxis.range[0], top];
    if (yaxis.type === "log") yaxis.dtick = Math.ceil(top / 6);
  }
  const data = [...added.flatMap((layer) => layer.data), ...figure.data];
  return { ...figure, data, layout: { ...figure.layout, yaxis }, base: figure, ready };
}

function drawSoon() {
  clearTimeout(idleTimer);
  document.body.classList.add("drawing");
  idleTimer = setTimeout(async () => {
    await draw(() => true);
    document.body.classList.remove("drawing");
  }, IDLE_MS);
  return draw(inSight);
}

const sizeOf = (element) => ({ width: element.clientWidth, height: element.clientHeight });

function inSight(element) {
  const { top, bottom } = element.getBoundingClientRect();
  return bottom > 0 && top < innerHeight;
}

function draw(wanted) {
  for (const element of drawn.keys()) {
    if (element.isConnected) continue;
    resizes.unobserve(element);
    setTimeout(() => Plotly.purge(element), 1000); // Plotly may still have a hover of it pending
    drawn.delete(element);
  }
  const due = Object.entries(figures)
    .map(([id, figure]) => [document.getElementById(id), figure])
    .filter(([element, figure]) => element && drawn.get(element) !== figure && wanted(element));
  const sizes = due.map(([element]) => sizeOf(element)); // all at once, as each drawing makes the next reading slow
  return Promise.all(due.map(([element, figure], at) => drawOne(element, figure, sizes[at])));
}

function drawOne(element, figure, size = sizeOf(element)) {
  if (!drawn.has(element)) resizes.observe(element);
  drawn.set(element, figure);
  element.setAttribute("role", "img");
  element.setAttribute("aria-label", figure.title);
  fillLegend(document.getElementById(element.id.replace("chart-", "legend-")), figure);
  const holder = document.getElementById(element.id.replace("chart-", "table-"));
  if (holder?.firstChild) fillTable(holder, figure);
  const layout = { ...layoutOf(figure), ...size };
  layout.xaxis.nticks = Math.max(3, Math.floor((layout.width - layout.margin.l - layout.margin.r) / 70));
  const painted = Plotly.react(element, structuredClone(figure.data), layout, { ...CONFIG, locale: locale() });
  element.removeAllListeners("plotly_click");
  if (figure.click) element.on("plotly_click", ({ points: [{ x, y }] }) => onPick({ ...figure.click, value: `${y},${x}` }));
  return painted;
}

const resizes = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    const resized = target.clientWidth !== target.layout?.width || target.clientHeight !== target.layout?.height;
    if (resized && target.clientWidth && drawn.has(target)) drawOne(target, drawn.get(target));
  }
});

/** Wide enough for the longest tick label. Plotly's automatic margins would draw everything twice. */
function labelRoom({ range, type }) {
  const top = !range ? 1000 : type === "log" ? 10 ** range[1] : range[1];
  return 10 + 7.2 * Math.max(Math.round(top).toLocaleString("en").length, 3);
}

function layoutOf(figure) {
  const own = structuredClone(figure.layout);
  const layout = {
    font: FONT,
    margin: { l: 20 + labelRoom(own.yaxis), r: own.yaxis2 ? labelRoom(own.yaxis2) : 24, t: 8, b: own.xaxis.title.text ? 52 : 38 },
    hovermode: "x unified",
    hoverlabel: { namelength: -1 },
    dragmode: false,
    showlegend: false,
    ...own,
  };
  layout.xaxis = { ...AXIS, showline: true, ticks: "outside", tickcolor: AXIS.linecolor, tickangle: 0, ...own.xaxis };
  for (const name of ["yaxis", "yaxis2"]) {
    if (own[name]) layout[name] = { ...AXIS, tickformat: ",~r", showgrid: name === "yaxis", ...own[name] };
  }
  return layout;
}

// Draws the figures of the last reply: those in sight at once, the others when the user pauses.
import { fillTable } from "./chart-table.mjs";
import { fillLegend } from "./chart-legend.mjs";
import { locale } from "./language.mjs";

const IDLE_MS = 300;
const FONT = { family: "system-ui, -apple-system, 'Segoe UI', Roboto, sans-serif", size: 12, color: "#1b2430" };
const AXIS = { automargin: true, gridcolor: "#e6eaef", linecolor: "#aab3bf", zeroline: false, fixedrange: true };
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

/** Resolves once the browser has had the chance to paint, so that a drag never starves the screen. */
export async function showFigures(next) {
  figures = Object.fromEntries(Object.entries(next).map(([id, figure]) => [id, withLayers(id, figure)]));
  await drawSoon();
}

export async function downloadChart(id, format) {
  const figure = figures[id];
  const layout = { ...layoutOf(figure), width: 1000, height: 600, title: { text: figure.title, x: 0.02 } };
  Object.assign(layout, { showlegend: true, legend: { orientation: "h", y: -0.14, traceorder: "normal" } });
  layout.margin = { ...layout.margin, t: 56, r: 30 };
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
  return Promise.all(due.map(([element, figure]) => drawOne(element, figure)));
}

function drawOne(element, figure) {
  if (!drawn.has(element)) resizes.observe(element);
  drawn.set(element, figure);
  element.setAttribute("role", "img");
  element.setAttribute("aria-label", figure.title);
  fillLegend(document.getElementById(element.id.replace("chart-", "legend-")), figure);
  const holder = document.getElementById(element.id.replace("chart-", "table-"));
  if (holder?.firstChild) fillTable(holder, figure);
  const layout = { ...layoutOf(figure), width: element.clientWidth, height: element.clientHeight };
  layout.xaxis.nticks = Math.max(3, Math.floor((layout.width - (layout.yaxis2 ? 190 : 100)) / 70));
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

function layoutOf(figure) {
  const own = structuredClone(figure.layout);
  const layout = {
    font: FONT,
    margin: { l: 10, r: 12, t: 8, b: 10 },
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

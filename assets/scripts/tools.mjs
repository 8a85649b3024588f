// Buttons whose work is the browser's own.
import { Refusal, ask, pause } from "./channels.mjs";
import { downloadChart, toggleTable } from "./charts.mjs";
import { forgetCollections, rowsRequest } from "./collection.mjs";
import { changedInputs } from "./controls.mjs";
import { jobOf } from "./jobs.mjs";
import { say } from "./language.mjs";
import { makeButton, notify } from "./notify.mjs";
import { saveScenarioFile } from "./scenario-file.mjs";
import { link, refresh, settled, undo } from "./session.mjs";
import { chooseFiles } from "./upload.mjs";

const SAFE_LINK_LENGTH = 2000;
const TOOLS = {
  "copy-link": copyLink,
  "start-afresh": () => (location.hash = ""),
  export: exportFile,
  forget: () => forgetCollections().finally(refresh),
  png: (chart) => downloadChart(chart, "png"),
  svg: (chart) => downloadChart(chart, "svg"),
  print: printWhenDrawn,
  table(chart) {
    toggleTable(chart);
    refresh(); // for the bands' every day
  },
  undo,
  upload: chooseFiles,
};
let exporting = Promise.resolve();
let isPrintPending = false;

export function toolUsed() {
  for (const { id } of changedInputs()) TOOLS[id.tool](id.on);
}

export function watchMenu() {
  const closeMenu = () => document.getElementById("export")?.removeAttribute("open");
  document.addEventListener("keydown", ({ key }) => key === "Escape" && closeMenu());
  document.addEventListener("click", ({ target }) => (target.closest("button") || !target.closest("#export")) && closeMenu());
}

export function watchPrintKey() {
  addEventListener("keydown", (event) => {
    if (event.key !== "p" || !(event.ctrlKey || event.metaKey) || !event.target.closest?.("#briefing")) return;
    event.preventDefault();
    event.target.blur();
    printWhenDrawn();
  });
}

const isPrintable = () => Boolean(document.querySelector("#briefing, #view-regions")?.offsetParent);

/** Text that was still being typed reaches the page only by way of the server. */
async function printWhenDrawn() {
  if (isPrintPending) return;
  isPrintPending = true;
  do await pause(200);
  while (isPrintable() && document.querySelector(".busy, .drawing, .has-jobs"));
  isPrintPending = false;
  if (isPrintable()) print();
}

/** In turn, since a channel takes one request at a time. */
function exportFile(format) {
  exporting = exporting.then(async () => {
    await settled();
    if (format === "scenario") return saveScenarioFile();
    while (jobOf("regions") && document.querySelector(".has-jobs")) await pause(200);
    try {
      await ask("export", { format, ...(jobOf("regions") && { ...rowsRequest(jobOf("regions")), places: [] }) });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      notify("export", error.message, { kind: "problem" });
    }
  });
}

async function copyLink() {
  await settled();
  const address = `${location.href.split("#")[0]}#${link}`;
  const remarks = [];
  if (link.includes("&data=")) remarks.push(say("link-has-data"));
  const extra = Object.assign(document.createElement("div"), { className: "buttons" });
  if (address.length > SAFE_LINK_LENGTH) {
    remarks.push(say("link-long"));
    extra.append(makeButton(say("save-scenario"), () => exportFile("scenario")));
  }
  try {
    await navigator.clipboard.writeText(address);
    notify("link", [say("link-copied"), ...remarks].join(" "), { extra, seconds: remarks.length ? 0 : 5 });
  } catch {
    // No clipboard on plain HTTP away from localhost, or no permission.
    const box = Object.assign(document.createElement("input"), { value: address, readOnly: true });
    box.setAttribute("aria-label", say("link"));
    extra.prepend(box);
    notify("link", [say("link-copy-yourself"), ...remarks].join(" "), { extra });
    box.select();
  }
}

// Buttons whose work is the browser's own.
import { downloadChart, toggleTable } from "./charts.mjs";
import { say } from "./language.mjs";
import { makeButton, notify } from "./notify.mjs";
import { save, saveScenarioFile } from "./scenario-file.mjs";
import { Refusal, post } from "./server.mjs";
import { link, refresh, settled, undo } from "./session.mjs";
import { chooseFiles } from "./upload.mjs";

const SAFE_LINK_LENGTH = 2000;
const BY_ID = {
  "copy-link": copyLink,
  "start-afresh": () => (location.hash = ""),
  "export-xlsx": () => exportNumbers("xlsx"),
  "export-csv": () => exportNumbers("csv"),
  "export-scenario": saveScenarioFile,
  print: () => print(),
  undo,
  upload: chooseFiles,
  "upload-here": chooseFiles,
};

const closeMenu = () => document.getElementById("export")?.removeAttribute("open");

export function listenToTools() {
  document.addEventListener("keydown", ({ key }) => key === "Escape" && closeMenu());
  document.addEventListener("click", ({ target }) => {
    const button = target.closest("button");
    if (button || !target.closest("#export")) closeMenu();
    const tool = button?.dataset.tool;
    if (!tool) return BY_ID[button?.id]?.();
    const chart = button.closest(".figure").querySelector(".chart").id;
    if (tool !== "table") return downloadChart(chart, tool);
    toggleTable(chart, button);
    refresh(); // for the bands' every day
  });
}

async function exportNumbers(format) {
  await settled();
  try {
    save(await (await post("export", { link, format })).blob(), `sirdash.${format}`);
  } catch (error) {
    notify("export", error instanceof Refusal ? error.message : say("export-failed"), { kind: "problem" });
  }
}

async function copyLink() {
  await settled();
  const address = `${location.href.split("#")[0]}#${link}`;
  const remarks = [];
  if (link.includes("&data=")) remarks.push(say("link-has-data"));
  const extra = Object.assign(document.createElement("div"), { className: "buttons" });
  if (address.length > SAFE_LINK_LENGTH) {
    remarks.push(say("link-long"));
    extra.append(makeButton(say("save-scenario"), saveScenarioFile));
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

// The user's files stay in the browser, and are sent again with each correction or change of region.
import { language, say } from "./language.mjs";
import { dismiss, makeButton, notify } from "./notify.mjs";
import { openScenarioFile } from "./scenario-file.mjs";
import { Refusal, failure } from "./server.mjs";
import { adopt, link, repaint, send, settled } from "./session.mjs";
import { slots, uploaded } from "./tree.mjs";

const MAX_BYTES = 128 * 2 ** 20;
const PROGRESS_AFTER_MS = 700;
const SHOW_DATA = { do: "set", key: "view", value: "data" };

let shown = null; // the files and corrections that the Data view reports on
let accepted = null; // the last that could be read
let request = null;

const input = Object.assign(document.createElement("input"), { type: "file", id: "file", hidden: true, multiple: true });

export function listenToFiles() {
  document.body.append(input);
  input.addEventListener("change", () => {
    take([...input.files]);
    input.value = "";
  });
  addEventListener("dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
  addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    take([...event.dataTransfer.files]);
  });
}

export const chooseFiles = () => input.click();

export function correct(key, value) {
  const name = key.replace("file.", "");
  const chosen = { ...shown.chosen, [name]: value === "\0none" ? "" : value };
  if (value === "\0automatic") delete chosen[name];
  // Columns belong to a sheet and its header.
  if (name === "sheet" || name === "header_row") for (const each in chosen) if (each.includes(".")) delete chosen[each];
  read({ files: shown.files, chosen });
}

export function chooseRegion(region) {
  read({ files: accepted.files, chosen: { ...accepted.chosen, region } });
}

/** The report on the file is worded by the server, so a new language needs a new one. */
export function reword() {
  if (shown) read(shown, { reportOnly: true });
}

function take(files) {
  if (!files.length) return;
  const large = files.find((file) => file.size > MAX_BYTES);
  if (large) return notify("upload", say("file-too-large", { name: large.name }), { kind: "problem" });
  if (files[0].name.toLowerCase().endsWith(".json")) return openScenarioFile(files[0]);
  read({ files, chosen: {} }, { showData: true });
}

async function read(upload, { showData = false, reportOnly = false } = {}) {
  request?.abort();
  document.body.classList.add("reading");
  dismiss("upload");
  try {
    await settled();
    const reply = await transmit(upload);
    if (!reply) return;
    if (reply.refusal) throw new Refusal(reply.refusal);
    shown = upload;
    document.body.classList.toggle("file-pending", !reply.link);
    for (const [key, content] of Object.entries(reply.slots)) slots.set(key, content);
    if (reply.link) {
      accepted = upload;
      Object.assign(uploaded, { regions: reply.regions, region: reply.region, data: dataOf(reply.link) });
    }
    if (reply.link && !reportOnly) adopt(reply.link, showData ? [SHOW_DATA] : []);
    else if (!reportOnly) send(SHOW_DATA);
    else repaint();
  } catch (error) {
    notify("upload", error instanceof Refusal ? error.message : say("upload-failed"), { kind: "problem" });
    repaint();
  } finally {
    if (!request) document.body.classList.remove("reading");
  }
}

const dataOf = (fragment) => new URLSearchParams(fragment).get("data");

/** Resolves to the reply's last line, or to null if it was cancelled. */
function transmit({ files, chosen }) {
  const head = { link, language, chosen, files: files.map(({ name, size }) => ({ name, size })) };
  const bar = document.createElement("progress");
  bar.setAttribute("aria-label", say("reading"));
  const xhr = (request = new XMLHttpRequest());
  const extra = Object.assign(document.createElement("div"), { className: "buttons" });
  extra.append(bar, makeButton(say("cancel"), () => xhr.abort()));
  const timer = setTimeout(() => notify("reading", say("reading"), { extra, closable: false }), PROGRESS_AFTER_MS);
  const lastLine = () => JSON.parse(xhr.responseText.split("\n").at(-2) ?? "{}");

  return new Promise((resolve, reject) => {
    xhr.upload.onprogress = ({ loaded, total }) => (bar.value = (0.3 * loaded) / total);
    xhr.onprogress = () => xhr.status === 200 && (bar.value = 0.3 + 0.7 * (lastLine().progress ?? 1));
    xhr.onabort = () => resolve(null);
    xhr.onerror = reject;
    xhr.onload = () => {
      const reply = xhr.status === 200 ? lastLine() : {};
      if (reply.slots || reply.refusal) resolve(reply);
      else reject(failure(xhr.status, xhr.responseText));
    };
    xhr.onloadend = () => {
      clearTimeout(timer);
      dismiss("reading");
    };
    xhr.open("POST", `api/read?language=${language}`);
    xhr.send(new Blob([`${JSON.stringify(head)}\n`, ...files], { type: "application/octet-stream" }));
  }).finally(() => request === xhr && (request = null));
}

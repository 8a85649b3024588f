// The user's files stay in the browser, and are sent again with each correction.
import { SHOW_DATA, bring, incoming, sendAll } from "./incoming.mjs";
import { language, say } from "./language.mjs";
import { notify } from "./notify.mjs";
import { dataOf, dropQuestion, keepReport, reportOn } from "./reports.mjs";
import { openScenarioFile } from "./scenario-file.mjs";
import { link, refresh, session } from "./session.mjs";

const MAX_BYTES = 128 * 2 ** 20;
const LEAVE_THE_FILE = new Set(["place", "preset", "source", "open", "region", "country"]);

const input = Object.assign(document.createElement("input"), { type: "file", id: "file", hidden: true, multiple: true });

export function watchFiles() {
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
  session.addEventListener("action", ({ detail: action }) => LEAVE_THE_FILE.has(action.do) && dropQuestion());
  session.addEventListener("navigation", dropQuestion);
  session.addEventListener("drawn", reword);
}

export const chooseFiles = () => input.click();

export function correct(key, value) {
  const name = key.replace("file.", "");
  const { files, chosen: before } = newestOn(reportOn(link));
  // A select or a button holds its changes, as app/views/data/column_table.py writes them.
  const chosen = { ...before, ...(value.startsWith("\0") ? JSON.parse(value.slice(1)) : { [name]: value }) };
  for (const each in chosen) if (chosen[each] === null) delete chosen[each];
  // Columns belong to a sheet and its header.
  if (name === "sheet" || name === "header_row") for (const each in chosen) if (each.includes(".")) delete chosen[each];
  read({ files, chosen }, open);
}

/** A correction builds on one that is still being read. */
const newestOn = (report) => (incoming?.files === report.files ? incoming : report);

function take(files) {
  if (!files.length) return;
  const large = files.find((file) => file.size > MAX_BYTES);
  if (large) return notify("upload", say("file-too-large", { name: large.name }), { kind: "problem" });
  if (files[0].name.toLowerCase().endsWith(".json")) return openScenarioFile(files[0]);
  // With nothing `chosen` yet, the server tries the answers that the link has.
  read({ files }, (report, edits) => open(report, isNewerVersion(report) && !report.warns ? edits : [SHOW_DATA, ...edits]));
}

/** Next week's file leaves the user where they are, to see what it changed. */
function isNewerVersion(report) {
  const [then, now] = [link, report.link].map((each) => String(each?.match(/last_week\.[^&]*/g) ?? ""));
  return now !== "" && now !== then;
}

function open(report, edits) {
  sendAll(report.data ? [{ do: "upload", key: "upload", value: `${report.answers}:${report.delivery}` }, ...edits] : [SHOW_DATA]);
}

/** The report is worded by the server, so a new language needs a new one. */
function reword() {
  const report = reportOn(link);
  if (incoming || !report || report.language === language) return;
  report.language = language; // once, even if it fails
  read(report, refresh);
}

function read({ files, chosen }, then) {
  const report = { files, chosen };
  const body = () => {
    report.language = language;
    const head = { link, language, chosen, files: files.map(({ name, size }) => ({ name, size })) };
    return new Blob([`${JSON.stringify(head)}\n`, ...files], { type: "application/octet-stream" });
  };
  bring({ files, chosen, route: "api/read", body, waiting: say("reading"), failed: say("upload-failed") }, (reply, edits) => {
    keepReport(Object.assign(report, reply, { data: dataOf(reply.link) }));
    then(report, edits);
  });
}

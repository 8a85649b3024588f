// A scenario file is the link in a small JSON wrapper, for when the link is too long to mail.
import { say } from "./language.mjs";
import { notify } from "./notify.mjs";
import { link, send, settled } from "./session.mjs";

const FORMAT = "sirdash-scenario";
const MAX_BYTES = 2 ** 20;

export async function saveScenarioFile() {
  await settled();
  save(new Blob([JSON.stringify({ format: FORMAT, link })], { type: "application/json" }), "scenario.sirdash.json");
}

export async function openScenarioFile(file) {
  let content = null;
  try {
    if (file.size <= MAX_BYTES) content = JSON.parse(await file.text());
  } catch {
    // Reported below.
  }
  if (content?.format === FORMAT && typeof content.link === "string") send({ do: "open", key: "file", value: content.link });
  else notify("upload", say("not-a-scenario", { name: file.name }), { kind: "problem" });
}

export function save(blob, download) {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

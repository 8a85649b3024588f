// A scenario file is the link in a JSON wrapper, with all the regions of its data where the browser has them.
import { collectionOf, keepCollection } from "./collection.mjs";
import { say } from "./language.mjs";
import { notify } from "./notify.mjs";
import { link, send } from "./session.mjs";

const FORMAT = "sirdash-scenario";

export function saveScenarioFile() {
  const { saved, ...regions } = collectionOf(link) ?? {};
  const content = JSON.stringify({ format: FORMAT, link, ...(regions.id && { regions }) });
  dash_clientside.set_props("download", { data: { content, filename: "scenario.sirdash.json", type: "application/json" } });
}

export async function openScenarioFile(file) {
  const content = await file.text().then(JSON.parse).catch(() => null);
  if (content?.format !== FORMAT || typeof content.link !== "string" || (content.regions && !isCollection(content.regions))) {
    return notify("upload", say("not-a-scenario", { name: file.name }), { kind: "problem" });
  }
  if (content.regions) keepCollection(content.regions);
  send({ do: "open", key: "file", value: content.link });
}

const areTexts = (list) => Array.isArray(list) && list.every((each) => typeof each === "string");

function isCollection({ id, diseases, totals, last, places }) {
  const isPlace = (place) => Array.isArray(place) && areTexts([place[0]]) && areTexts(place[1]);
  return areTexts([id]) && areTexts(diseases) && areTexts(totals) && Number.isInteger(last) && Array.isArray(places) && places.every(isPlace);
}

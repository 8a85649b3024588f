// Opening a region, or a disease, from the collection that the browser keeps.
import { collectionOf, seriesOf } from "./collection.mjs";
import { say } from "./language.mjs";
import { makeButton, notify } from "./notify.mjs";
import { link, refresh, send } from "./session.mjs";
import { chooseFiles } from "./upload.mjs";

/** The table and the map have too many regions for each to be an Input. */
export function watchRegions() {
  document.addEventListener("click", ({ target }) => {
    const name = target.closest?.("[data-region]")?.dataset.region;
    if (name !== undefined && openRegion(name, "", "region")) send({ do: "set", key: "view", value: "forecast" });
  });
}

/** `disease` is as app/actions/regions.py takes it. Returns whether the region is at hand. */
export function openRegion(name, disease, key) {
  const series = seriesOf(link, name);
  if (new URLSearchParams(link).get("place")?.startsWith("country:") && key === "region") {
    send({ do: "country", key, value: name });
  } else if (series) {
    send({ do: "region", key, value: `${collectionOf(link).last}:${series}:${disease}` });
  } else {
    notify("upload", say("needs-the-file"), { extra: makeButton(say("choose-file"), chooseFiles) });
    refresh();
    return false;
  }
  return true;
}

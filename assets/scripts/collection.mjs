// All the regions of a file or source, which the browser keeps so that a link can open any of them later.
// app/state/collection.py makes a collection: { id, diseases, totals, last, places: [[name, [series]]] }.
import { say } from "./language.mjs";
import { notify } from "./notify.mjs";

const MOST_STORED = 5;
const MOST_SENT = 400_000; // characters of series in one request
const held = new Map(); // id → collection, or null once it is known that none is stored
const tables = new Map(); // a job's method → the { rows, earlier, wanted } of the table of regions

const idIn = (link) => new URLSearchParams(link).get("regions");

export const collectionOf = (link) => held.get(idIn(link));

export async function loadCollection(link) {
  const id = idIn(link);
  if (id && !held.has(id)) held.set(id, (await inStore((store) => store.get(id)).catch(() => null)) ?? null);
}

export async function keepCollection(collection) {
  held.set(collection.id, collection);
  try {
    await inStore((store) => store.put({ ...collection, saved: Date.now() }));
    const oldest = (await inStore((store) => store.index("saved").getAllKeys())).slice(0, -MOST_STORED);
    await inStore((store) => oldest.forEach((id) => store.delete(id)));
  } catch {
    notify("stored", say("not-stored"));
  }
}

export async function forgetCollections() {
  held.clear();
  tables.clear();
  await inStore((store) => store.clear());
}

/** What the server needs to list its regions and diseases. */
export function listingOf(link) {
  const { places, diseases, totals, last } = collectionOf(link) ?? {};
  return places && { names: places.map(([name]) => name), diseases, totals, last };
}

export const seriesOf = (link, name) => collectionOf(link)?.places.find(([each]) => each === name)?.[1];

/** The rows made so far, and the series of the regions that the server asked for last. */
export function rowsRequest({ method, link }) {
  const { rows, earlier, wanted } = tableOf(method);
  let size = 0;
  const places = wanted.map((name) => ({ name, series: seriesOf(link, name) })).filter(({ series }) => series);
  const fitting = places.filter(({ series }, at) => (size += series.join().length) < MOST_SENT || !at);
  return { rows, earlier, places: fitting, collection: listingOf(link) };
}

export function keepRows({ method }, { rows = [], earlier = [], wanted }) {
  const table = tableOf(method);
  tables.set(method, { rows: [...table.rows, ...rows], earlier: [...table.earlier, ...earlier], wanted });
}

const tableOf = (method) => tables.get(method) ?? { rows: [], earlier: [], wanted: [] };

function inStore(use) {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open("sirdash");
    opening.onerror = reject;
    opening.onupgradeneeded = () => opening.result.createObjectStore("regions", { keyPath: "id" }).createIndex("saved", "saved");
    opening.onsuccess = () => {
      const transaction = opening.result.transaction("regions", "readwrite");
      const request = use(transaction.objectStore("regions"));
      transaction.oncomplete = () => resolve(request?.result);
      transaction.onabort = reject;
      opening.result.close();
    };
  });
}

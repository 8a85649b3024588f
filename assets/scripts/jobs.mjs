// Long work, as short requests sent in turn, apart from the sliders' own. A job that the page no
// longer lists is cancelled simply by not being asked for again.
import { Refusal, ask } from "./channels.mjs";
import { layers, showCharts } from "./charts.mjs";
import { keepRows, rowsRequest } from "./collection.mjs";
import { notify } from "./notify.mjs";
import { results, showSlots } from "./slots.mjs";

const MAX_KEPT = 80;
const progress = new Map(); // key → { done, carry, slots }, oldest first
let wanted = [];
let running = false;

export function runJobs(jobs, link) {
  wanted = jobs.map((job) => ({ ...job, link }));
  for (const [key, { failed }] of progress) if (failed) progress.delete(key);
  if (!running) drain();
}

export const jobOf = (kind) => wanted.find((job) => job.kind === kind);

async function drain() {
  running = true;
  try {
    for (let job; (job = wanted.find(({ key }) => !progress.get(key)?.done)); ) {
      document.body.classList.add("has-jobs");
      await advance(job);
      showSlots();
      await showCharts();
    }
  } finally {
    running = false;
    document.body.classList.remove("has-jobs");
  }
}

/** A reply with a `carry` is a part: the next request hands that back, and the server goes on from it. */
async function advance(job) {
  let reply;
  try {
    reply = await ask(`${job.kind}-job`, { ...job, carry: progress.get(job.key)?.carry, ...(job.kind === "regions" && rowsRequest(job)) });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    notify("job", error.message, { kind: "problem" });
    return progress.set(job.key, { done: true, failed: true, slots: [] });
  }
  for (const [key, content] of Object.entries(reply.slots)) results.set(key, content);
  if (job.kind === "regions") keepRows(job, reply);
  layers.set(job.key, reply.layers);
  progress.set(job.key, { done: !reply.carry, carry: reply.carry, slots: Object.keys(reply.slots) });
  forgetOldest();
}

function forgetOldest() {
  const oldest = [...progress.keys()].find((key) => !wanted.some((job) => job.key === key));
  if (progress.size <= MAX_KEPT || !oldest) return;
  for (const key of progress.get(oldest).slots) results.delete(key);
  layers.delete(oldest);
  progress.delete(oldest);
}

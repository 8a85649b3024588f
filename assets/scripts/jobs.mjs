// Long work, as short requests sent in turn, apart from the sliders' own. A job that the page no
// longer lists is cancelled simply by not being asked for again.
import { layers } from "./charts.mjs";
import { notify } from "./notify.mjs";
import { Refusal, RETRY_MS, pause, post, setReachable } from "./server.mjs";
import { slots } from "./tree.mjs";

const MAX_KEPT = 80;
const progress = new Map(); // key → { done, carry, slots }, oldest first
let wanted = [];
let running = false;

export function runJobs(jobs, link, repaint) {
  wanted = jobs.map((job) => ({ ...job, link }));
  if (!running) drain(repaint);
}

async function drain(repaint) {
  running = true;
  try {
    for (let job; (job = wanted.find(({ key }) => !progress.get(key)?.done)); ) {
      document.body.classList.add("has-jobs");
      await advance(job);
      await repaint();
    }
  } finally {
    running = false;
    document.body.classList.remove("has-jobs");
  }
}

/** A reply with a `carry` is a part: the next request hands that back, and the server goes on from it. */
async function advance(job) {
  let reply = { slots: {}, layers: {} };
  try {
    reply = await (await post("work", { ...job, carry: progress.get(job.key)?.carry })).json();
    setReachable(true);
  } catch (error) {
    if (!(error instanceof Refusal)) {
      setReachable(false);
      return pause(RETRY_MS);
    }
    notify("job", error.message, { kind: "problem" });
  }
  for (const [key, content] of Object.entries(reply.slots)) slots.set(key, content);
  layers.set(job.key, reply.layers);
  progress.set(job.key, { done: !reply.carry, carry: reply.carry, slots: Object.keys(reply.slots) });
  forgetOldest();
}

function forgetOldest() {
  const oldest = [...progress.keys()].find((key) => !wanted.some((job) => job.key === key));
  if (progress.size <= MAX_KEPT || !oldest) return;
  for (const key of progress.get(oldest).slots) slots.delete(key);
  layers.delete(oldest);
  progress.delete(oldest);
}

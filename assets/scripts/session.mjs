// The link is the whole state. One request is in flight at a time, and the newest values follow it.
import { showFigures } from "./charts.mjs";
import { runJobs } from "./jobs.mjs";
import { dismiss, notify } from "./notify.mjs";
import { Refusal, RETRY_MS, pause, post, setReachable } from "./server.mjs";
import { showPage } from "./tree.mjs";

const MAX_ACTIONS = 8;
const POLL_MS = 700;
const SLOW_ACTIONS = new Set(["fit", "use"]);

export let link = "";
let undoLink = "";
let queue = [];
let stale = false; // the page needs rendering again, even with no action
let running = null;
let held = null; // the key of the slider that is being dragged
let navigations = 0;
let newEntry = false;
let lastReply = null;
let pollTimer = 0;

export function startSession() {
  addEventListener("hashchange", followAddress);
  followAddress();
}

export function send(action) {
  const last = queue.at(-1);
  if (action.do === "set" && last?.do === "set" && last.key === action.key) queue.pop();
  queue.push(action);
  newEntry ||= action.do !== "fold";
  refresh();
}

export function refresh() {
  stale = true;
  running ??= drain();
}

export const settled = async () => void (await running);

export function hold(key) {
  held = key;
}

export const isHeld = (key) => key === held;

export function release() {
  if (held === null) return;
  held = null;
  // The thumb's last value reaches us through Dash, a moment after the pointer lifts.
  setTimeout(() => {
    if (running || held !== null) return;
    repaint();
    writeAddress();
  }, 60);
}

export function undo() {
  if (undoLink) send({ do: "open", key: "fit", value: undoLink });
}

/** Take a link that the server made outside the usual exchange, as after an upload. */
export function adopt(next, actions) {
  jumpTo(next, actions);
  newEntry = true;
}

function followAddress() {
  jumpTo(location.hash.slice(1));
  newEntry = false;
}

function jumpTo(next, actions = []) {
  link = next;
  queue = [...actions];
  navigations += 1;
  setUndo("");
  refresh();
}

const isBusy = (key) => key === held || queue.some((action) => action.key === key);

async function drain() {
  document.body.classList.add("busy");
  try {
    while (stale || queue.length) await exchange();
  } finally {
    running = null;
    document.body.classList.remove("busy", "working");
  }
  if (held === null) writeAddress();
}

async function exchange() {
  const actions = queue.splice(0, MAX_ACTIONS);
  const navigation = navigations;
  stale = false;
  document.body.classList.toggle("working", actions.some((action) => SLOW_ACTIONS.has(action.do)));
  let reply;
  try {
    reply = await (await post("update", { link, actions, daily: Boolean(document.querySelector(".chart-table table")) })).json();
  } catch (error) {
    if (error instanceof Refusal) return notify("refusal", error.message, { kind: "problem" });
    setReachable(false);
    if (navigation === navigations) queue.unshift(...actions);
    stale = true;
    return pause(RETRY_MS);
  }
  setReachable(true);
  if (navigation === navigations) await show(reply);
}

async function show(reply) {
  dismiss("refusal");
  lastReply = reply;
  link = reply.link;
  if (typeof reply.undo === "string") setUndo(reply.undo);
  document.title = reply.title ?? "sirdash";
  clearTimeout(pollTimer);
  if (reply.poll) pollTimer = setTimeout(refresh, POLL_MS);
  runJobs(reply.jobs, link, repaint);
  await repaint();
}

/** Show the last reply again, with whatever has come in since. */
export async function repaint() {
  if (!lastReply) return;
  // Charts first: they are what the eye follows, and React's work would hold their frame back.
  if (await showFigures(lastReply.figures)) await nextFrame();
  showPage(lastReply.page, isBusy, lastReply.link);
}

/** After the next paint; or soon, since a tab in the background has no frames. */
const nextFrame = () => Promise.race([new Promise((done) => requestAnimationFrame(() => setTimeout(done))), pause(100)]);

function setUndo(next) {
  undoLink = next;
  document.body.classList.toggle("can-undo", Boolean(next));
}

function writeAddress() {
  if (link !== location.hash.slice(1)) history[newEntry ? "pushState" : "replaceState"](null, "", `#${link}`);
  newEntry = false;
}

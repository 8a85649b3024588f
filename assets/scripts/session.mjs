// The queue of the user's actions, and the address. One request is in flight, and the newest values follow it.
import { NoReply, Refusal, ask, markOutOfDate } from "./channels.mjs";
import { forgetCharts, graphsInSight, showCards, showCharts } from "./charts.mjs";
import { listingOf, loadCollection } from "./collection.mjs";
import { runJobs } from "./jobs.mjs";
import { language, say } from "./language.mjs";
import { dismiss, makeButton, notify } from "./notify.mjs";
import { showSlots } from "./slots.mjs";

const MAX_ACTIONS = 8;
const SLOW_ACTIONS = new Set(["fit", "fit-what-suits", "use", "upload", "source", "region", "country"]);

/** Tells of each "action" that is sent, each "navigation", and each time that the page is "drawn". */
export const session = new EventTarget();
export let link = "";
export let isHeld = false; // a slider is under the pointer or a key
export let isRedrawing = false; // the server is about to write into the controls
let undoLink = "";
let queue = [];
let running = null;
let destination = null; // the link that Back, Forward or the address bar has asked for
let shown = { view: null, layout: null };
let refused = {}; // errors that the page has yet to show, by control
let showsErrors = false;
let isStale = false; // the page has to be drawn, even with no action
let addressChange = null; // "pushState" or "replaceState", once the queue is empty
let dragHasEntry = false;
let shellJobs = [];

export function startSession() {
  addEventListener("hashchange", followAddress);
  followAddress();
}

/** An action with `slid` comes from a slider. */
export function send(action) {
  const last = queue.at(-1);
  if (action.do === "set" && last?.do === "set" && last.key === action.key) queue.pop();
  queue.push(action);
  if (action.do === "fold" || (action.slid && dragHasEntry)) addressChange ??= "replaceState";
  else addressChange = "pushState";
  dragHasEntry = Boolean(action.slid);
  session.dispatchEvent(new CustomEvent("action", { detail: action }));
  run();
}

export function refresh() {
  isStale = true;
  run();
}

export async function settled() {
  while (running) await running;
}

export function hold() {
  if (!isHeld) dragHasEntry = false;
  isHeld = true;
}

export function release() {
  if (!isHeld) return;
  isHeld = false;
  run();
}

export function undo() {
  if (undoLink) send({ do: "open", key: "fit", value: undoLink });
}

function followAddress() {
  destination = location.hash.slice(1);
  addressChange = destination ? null : "replaceState";
  queue = [];
  isHeld = dragHasEntry = false;
  session.dispatchEvent(new Event("navigation"));
  refresh();
}

function run() {
  running ??= Promise.resolve().then(drain);
}

async function drain() {
  document.body.classList.add("busy");
  try {
    while (queue.length || (isStale && !isHeld)) await step();
    if (addressChange && !isHeld) writeAddress();
  } finally {
    running = null;
    document.body.classList.remove("busy");
  }
}

async function step() {
  const isSlide = destination === null && shown.view === "scenario" && queue.length && queue.every(({ slid }) => slid);
  if (destination !== null) arrive();
  const actions = queue.splice(0, MAX_ACTIONS);
  const askedIn = language;
  let unapplied = actions;
  document.body.classList.toggle("working", actions.some((action) => SLOW_ACTIONS.has(action.do)));
  try {
    const reply = await (isSlide
      ? ask("slide", { actions, inSight: graphsInSight(), daily: hasOpenTable() })
      : ask("actions", { actions, layout: shown.layout }));
    unapplied = [];
    accept(reply, actions);
    await (isSlide ? drawSlide(reply) : drawPage(reply));
    isStale ||= language !== askedIn;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    giveUp(error, unapplied);
  } finally {
    document.body.classList.remove("working");
  }
}

function arrive() {
  dash_clientside.set_props("state", { data: destination });
  link = destination;
  destination = null;
  refused = {};
  setUndo("");
}

function accept(reply, actions) {
  link = reply.link;
  if (actions.length) dismiss("refusal");
  for (const { key } of actions) delete refused[key];
  Object.assign(refused, reply.refused);
  if (typeof reply.undo === "string") setUndo(reply.undo);
  if (reply.remark) notify("left-behind", reply.remark, { extra: makeButton(say("undo"), undo) });
}

async function drawSlide(reply) {
  isStale ||= reply.incomplete || showsErrors;
  await drawResults(reply);
  for (const [id, children] of Object.entries(reply.texts)) dash_clientside.set_props(id, { children });
}

async function drawPage({ view, layout }) {
  if (layout !== shown.layout) forgetCharts();
  shown = { view, layout };
  await loadCollection(link);
  isStale = queue.length > 0 || destination !== null;
  if (isStale) return; // the user is ahead, and this state would undo their controls
  const errors = refused;
  refused = {};
  showsErrors = Object.keys(errors).length > 0;
  isRedrawing = true;
  const collection = listingOf(link);
  const replies = await Promise.allSettled([
    ask("shell", { refused: errors, collection }),
    view ? ask(view, { refused: errors, collection, daily: hasOpenTable() }) : { charts: {}, slots: {}, jobs: [] },
  ]);
  isRedrawing = false;
  const [shell, drawing] = replies.map(({ reason, value }) => value ?? raise(reason));
  isStale ||= queue.length > 0; // a slider that moved meanwhile has been put back
  document.title = shell.title;
  shellJobs = shell.jobs;
  markOutOfDate(false);
  dismiss("undrawn");
  showCards(drawing.charts, drawing.cards);
  await drawResults(drawing);
  session.dispatchEvent(new Event("drawn"));
}

async function drawResults({ charts, slots, jobs, drawn }) {
  runJobs([...jobs, ...shellJobs], link);
  showSlots(slots, link);
  await showCharts(charts, drawn);
}

/** Actions that failed can be sent again, and meanwhile the controls go back to what the charts show. */
function giveUp(error, actions) {
  const name = actions.length ? "refusal" : "undrawn";
  const again = () => {
    dismiss(name);
    actions.forEach(send);
    refresh();
  };
  notify(name, error.message, { kind: "problem", extra: error instanceof NoReply && makeButton(say("try-again"), again) });
  isStale = actions.length > 0 || destination !== null;
  if (!actions.length) markOutOfDate(true);
}

function raise(error) {
  throw error;
}

const hasOpenTable = () => Boolean(document.querySelector(".chart-table table"));

function setUndo(next) {
  dismiss("left-behind");
  undoLink = next;
  document.body.classList.toggle("can-undo", Boolean(next));
}

function writeAddress() {
  if (link !== location.hash.slice(1)) history[addressChange](null, "", `#${link}`);
  addressChange = null;
}

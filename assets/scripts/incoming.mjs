// New data on its way from the server, a file's or a source's: its progress, and what the user does meanwhile.
import { Refusal, pause } from "./channels.mjs";
import { keepCollection } from "./collection.mjs";
import { language, say } from "./language.mjs";
import { dismiss, makeButton, notify } from "./notify.mjs";
import { isHeld, refresh, send, session, settled } from "./session.mjs";

const PROGRESS_AFTER_MS = 700;
const TYPING_ARRIVES_MS = 150;
// New data starts the scenario afresh, but leaves the effect of these in place.
const OUTLAST_NEW_DATA = new Set(["fold", "keep", "no-measures", "duplicate", "overwrite", "discard"]);

export const SHOW_DATA = { do: "set", key: "view", value: "data" };
export let incoming = null; // the task, with its `abort` and the `edits` since it began

export function watchIncoming() {
  session.addEventListener("action", ({ detail: action }) => {
    if (!OUTLAST_NEW_DATA.has(action.do)) incoming?.edits.push(action);
  });
  session.addEventListener("navigation", () => incoming?.abort.abort());
}

/** The user chose the data first, so what they did while it came is done again on it. */
export function sendAll(actions) {
  for (const action of actions) send({ ...action, slid: false });
}

/** A task is { route, body(), waiting, failed }, the last two being texts. It ends any earlier one. */
export async function bring(task, then) {
  incoming?.abort.abort();
  const own = (incoming = { ...task, abort: new AbortController(), edits: [] });
  document.body.classList.add("reading");
  dismiss("upload");
  try {
    await settled();
    const reply = await transmit(task, own.abort.signal);
    while (isHeld) await pause(50);
    if (reply) await finishTyping();
    if (!reply || own.abort.signal.aborted) return refresh();
    incoming = null;
    if (reply.collection) keepCollection(reply.collection);
    then(reply, own.edits);
  } catch (error) {
    notify("upload", error instanceof Refusal ? error.message : task.failed, { kind: "problem" });
    refresh(); // a selector goes back to what is in use
  } finally {
    if (incoming === own) incoming = null;
    document.body.classList.toggle("reading", Boolean(incoming));
  }
}

/** A box sends its text on being left, and the new data is about to take the page. */
async function finishTyping() {
  if (!document.activeElement?.matches("input[data-key]")) return;
  document.activeElement.blur();
  await pause(TYPING_ARRIVES_MS);
}

/** Resolves to the reply's last line, or to null if it was cancelled. */
function transmit({ route, body, waiting }, signal) {
  if (signal.aborted) return null;
  const bar = document.createElement("progress");
  bar.setAttribute("aria-label", waiting);
  const xhr = new XMLHttpRequest();
  signal.onabort = () => xhr.abort();
  const extra = Object.assign(document.createElement("div"), { className: "buttons" });
  extra.append(bar, makeButton(say("cancel"), () => xhr.abort()));
  const timer = setTimeout(() => notify("reading", waiting, { extra, closable: false }), PROGRESS_AFTER_MS);
  const lastLine = () => {
    try {
      return JSON.parse(xhr.responseText.split("\n").at(-2));
    } catch {
      return {}; // nothing yet, or a proxy's own error page
    }
  };

  return new Promise((resolve, reject) => {
    xhr.upload.onprogress = ({ loaded, total }) => (bar.value = (0.3 * loaded) / total);
    xhr.onprogress = () => (bar.value = 0.3 + 0.7 * (lastLine().progress ?? 1));
    xhr.onabort = () => resolve(null);
    xhr.onerror = reject;
    xhr.onload = () => {
      const reply = xhr.status === 413 ? { refusal: say("too-large") } : lastLine();
      if (reply.slots || reply.data) resolve(reply);
      else reject(reply.refusal ? new Refusal(reply.refusal) : new Error(`status ${xhr.status}`));
    };
    xhr.onloadend = () => {
      clearTimeout(timer);
      dismiss("reading");
    };
    xhr.open("POST", `${route}?language=${language}`);
    xhr.send(body());
  });
}

import { language, say } from "./language.mjs";
import { dismiss, notify } from "./notify.mjs";

const TIMEOUT_MS = 20_000;
export const RETRY_MS = 1500;

/** The server answered, and said no. Any other failure means that it could not be reached. */
export class Refusal extends Error {}

export async function post(route, message) {
  const reply = await fetch(`api/${route}?language=${language}`, {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify({ ...message, language, address: location.origin + location.pathname }),
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  if (!reply.ok) throw failure(reply.status, await reply.text());
  return reply;
}

export function failure(status, body) {
  if (status === 413) return new Refusal(say("too-large"));
  try {
    const { refusal } = JSON.parse(body);
    if (refusal) return new Refusal(refusal);
  } catch {
    // A proxy's own error page.
  }
  return new Error(`status ${status}`);
}

export function setReachable(reachable) {
  if (document.body.classList.contains("offline") !== reachable) return;
  document.body.classList.toggle("offline", !reachable);
  document.body.style.setProperty("--out-of-date", JSON.stringify(say("out-of-date")));
  if (reachable) dismiss("offline");
  else notify("offline", say("offline"), { kind: "problem", closable: false });
}

export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

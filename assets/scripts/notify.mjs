// Messages of the browser's own, outside the part of the page that the server renders.
import { say } from "./language.mjs";

const region = Object.assign(document.createElement("aside"), { id: "messages" });
region.setAttribute("aria-live", "assertive");
document.body.append(region);

/** Show a message in place of the last one of its name. `extra` is an element, such as a button. */
export function notify(name, text, { kind = "", seconds = 0, extra = null, closable = true } = {}) {
  dismiss(name);
  const message = Object.assign(document.createElement("div"), { id: `message-${name}`, className: kind });
  message.append(Object.assign(document.createElement("p"), { textContent: text }));
  if (extra) message.append(extra);
  if (closable) message.append(makeButton(say("close"), () => message.remove()));
  region.setAttribute("aria-label", say("messages"));
  region.append(message);
  if (seconds) setTimeout(() => message.remove(), seconds * 1000);
}

export function dismiss(name) {
  document.getElementById(`message-${name}`)?.remove();
}

export function makeButton(textContent, onclick) {
  return Object.assign(document.createElement("button"), { type: "button", className: "button", textContent, onclick });
}

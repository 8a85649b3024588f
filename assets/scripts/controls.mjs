// Turns what the user does to a control into an action. app/views/widgets/controls.py builds the controls.
import { switchLanguage } from "./language.mjs";
import { openRegion } from "./regions.mjs";
import { hold, isHeld, isRedrawing, refresh, release, send, session } from "./session.mjs";
import { chooseSource } from "./sources.mjs";
import { correct } from "./upload.mjs";

const lastMoves = new Map(); // slider → the value last sent
const DATE_PAUSE_MS = 1200;
let isTyping = false; // keys are going into a date box
let typingPause = null; // the timer, once they have changed it
let pressedAt = null; // where a thumb was pressed, until the pointer moves

export function watchControls() {
  new MutationObserver(thumbMoved).observe(document.body, { subtree: true, attributeFilter: ["aria-valuenow"] });
  session.addEventListener("drawn", () => lastMoves.clear());
  const holdSlider = ({ target }) => target.closest?.(".mantine-Slider-root") && hold();
  for (const type of ["pointerdown", "keydown"]) addEventListener(type, holdSlider, true);
  for (const type of ["pointerup", "pointercancel", "keyup"]) addEventListener(type, release, true);
  addEventListener("blur", release);
  // A mere click on a thumb would round its value to the slider's step.
  addEventListener("pointerdown", ({ target, x }) => (pressedAt = target.closest?.("[role=slider]") ? x : null), true);
  addEventListener("pointermove", ({ buttons, x }) => buttons && x !== pressedAt && (pressedAt = null), true);
  addEventListener("keydown", () => (pressedAt = null), true);
  addEventListener("keydown", keyPressed, true);
  addEventListener("focusout", endTyping, true);
  addEventListener("change", dateChanged);
  // So that typing in a selector searches, and does not add to the name that is there.
  addEventListener("focusin", ({ target }) => target.matches(".mantine-Select-input:not([readonly])") && target.select());
}

/** The Inputs that set off the running callback, each as its id and value. */
export function changedInputs() {
  return dash_clientside.callback_context.triggered.map(({ prop_id: name, value }) => ({
    id: JSON.parse(name.slice(0, name.lastIndexOf("."))),
    value,
  }));
}

export function controlUsed() {
  for (const { id, value } of changedInputs()) {
    if (id.button) act({ do: id.do, key: id.key, value: id.value });
    else if (value !== undefined && value !== null && !isHalfTyped(id.box)) {
      act({ do: id.do, key: id.box ?? id.choice ?? id.tick, value: String(id.tick ? Number(value) : value) });
    }
  }
}

export function sliderMoved() {
  for (const { id, value } of changedInputs()) slide(id, value);
}

/** Dash hears where a slider is let go. On the way there it is read off its thumb, which costs no callback. */
function thumbMoved(changes) {
  const thumb = changes.at(-1).target;
  const slider = thumb.closest(".slider")?.querySelector("[id*='\"slider\"']");
  if (slider && isHeld && !isRedrawing) slide(JSON.parse(slider.id), Number(thumb.getAttribute("aria-valuenow")));
}

function slide({ slider: key, log }, position) {
  if (pressedAt !== null || !Number.isFinite(position) || lastMoves.get(key) === position) return;
  lastMoves.set(key, position);
  const value = log ? Math.max(Math.round(Number((10 ** position).toPrecision(3))), 2) : position;
  send({ do: "set", key, value: String(value), slid: true });
}

export function heatMapClicked(click) {
  const point = click?.points[0];
  if (point) send({ do: "apply", key: "apply", value: `${point.y},${point.x}` });
}

function act(action) {
  if (action.do === "read") return correct(action.key, action.value);
  const region = ["place", "disease"].includes(action.do) && action.value.match(/^region:([^:]*):(.*)$/);
  if (region) return openRegion(region[2], region[1].replaceAll("%3A", ":"), action.key);
  if (action.do === "place" && action.value.startsWith("source:")) return chooseSource(action.value);
  if (action.do !== "language") return send(action);
  switchLanguage(action.value);
  refresh();
}

function isHalfTyped(key) {
  const box = key && document.querySelector(`input[type=date][data-key="${key}"]`);
  return Boolean(box) && (box.validity.badInput || box.value.startsWith("0"));
}

function keyPressed({ target, key }) {
  if (target.type !== "date") return;
  isTyping = true;
  if (key === "Enter") endTyping(); // the box sends its date itself
  else if (typingPause) dateChanged({ target });
}

/** A picked date counts at once. A typed one is valid after almost every key, so it waits for a pause. */
function dateChanged({ target }) {
  if (target.type !== "date") return;
  clearTimeout(typingPause);
  if (isTyping) typingPause = setTimeout(() => sendDate(target), DATE_PAUSE_MS);
  else sendDate(target);
}

/** Until now Dash has not heard of it, so no redraw could put the old date back under the user's fingers. */
function sendDate(box) {
  endTyping();
  if (box.isConnected && !isHalfTyped(box.dataset.key)) dash_clientside.set_props(JSON.parse(box.id), { value: box.value });
}

function endTyping() {
  clearTimeout(typingPause);
  typingPause = null;
  isTyping = false;
}

// Turns what the user does to a control into an action. app/views/controls.py builds the controls.
import { switchLanguage } from "./language.mjs";
import { hold, isHeld, refresh, release, send } from "./session.mjs";
import { keyOf, shownProps } from "./tree.mjs";
import { chooseRegion, correct, reword } from "./upload.mjs";

export function listenToControls() {
  window.dash_clientside.sirdash = { controlChanged };
  new MutationObserver(thumbMoved).observe(document.body, { subtree: true, attributeFilter: ["aria-valuenow"] });
  // Boxes use the DOM's own event, which is sure to come before the click that took the focus away.
  document.addEventListener("change", ({ target }) => target.dataset.key && boxChanged(target));
  document.addEventListener("click", ({ target }) => {
    const action = target.closest("[data-action]")?.dataset.action;
    if (action) send(JSON.parse(action));
  });
  for (const type of ["pointerdown", "keydown"]) document.addEventListener(type, holdSlider, true);
  for (const type of ["pointerup", "pointercancel", "keyup"]) addEventListener(type, release, true);
  // So that typing in a selector searches, and does not add to the name that is there.
  document.addEventListener("focusin", ({ target }) => target.matches(".mantine-Select-input:not([readonly])") && target.select());
}

/** Dash calls this for the server's changes too: only a value that differs from the shown one is the user's. */
function controlChanged() {
  for (const { id, property, value } of dash_clientside.callback_context.inputs_list.flat()) {
    if (!isHeld(id.slider)) changed(id, property, value);
  }
}

/** A held slider is read off its thumb, which saves the wait for Dash's callback. */
function thumbMoved(changes) {
  const thumb = changes.at(-1).target;
  const id = JSON.parse(thumb.closest(".slider")?.querySelector('[id^="{"]').id ?? "{}");
  if (isHeld(id.slider)) changed(id, "value", Number(thumb.ariaValueNow));
}

function changed(id, property, value) {
  const props = shownProps(id);
  if (!props || value === undefined || value === null || props[property] === value) return;
  props[property] = value;
  act({ do: id.do ?? "set", key: keyOf(props), value: textOf(id, value) });
}

function act(action) {
  if (action.do === "read") return correct(action.key, action.value);
  if (action.do === "place" && action.value.startsWith("region:")) return chooseRegion(action.value.slice("region:".length));
  if (action.do !== "language") return send(action);
  switchLanguage(action.value);
  refresh();
  reword();
}

function textOf(id, value) {
  if (id.log) return String(Math.max(Math.round(Number((10 ** value).toPrecision(3))), 2));
  return String(typeof value === "boolean" ? Number(value) : value);
}

function boxChanged(box) {
  if (box.type === "date" && (box.validity.badInput || box.value.startsWith("0"))) return; // half typed
  const props = shownProps(box.id);
  if (props) props.value = box.value;
  act({ do: box.dataset.do, key: box.dataset.key, value: box.value });
}

function holdSlider({ target }) {
  const slider = target.closest?.(".mantine-Slider-root")?.closest(".slider");
  if (slider) hold(slider.id.replace("slider-", ""));
}

// Brings Dash's component tree in line with the server's, changing as little as it can, so that a
// dragged slider, the focus and the drawn charts all survive a reply.
let shown = null;
let nodes = new Map();

/** Content that comes from outside the usual exchange, by the key that its place in the page names. */
export const slots = new Map();

/** The regions of the file that the browser holds, and the one whose packed `data` it last read. */
export const uploaded = { regions: [], region: "", data: "" };

const idOf = (id) => (typeof id === "string" ? id : JSON.stringify(id, Object.keys(id).sort()));
const isComponent = (node) => node?.props !== undefined;
const same = (a, b) => a === b || JSON.stringify(a) === JSON.stringify(b);

export const keyOf = ({ id, inputProps }) => id?.slider ?? id?.choice ?? id?.tick ?? inputProps?.["data-key"];

/** The properties of a control as last shown. Whoever hears of the user's change writes it here. */
export const shownProps = (id) => nodes.get(idOf(id))?.props;

/** `isBusy(key)` tells which controls are ahead of the server, and must keep their value. */
export function showPage(children, isBusy, link) {
  const page = { type: "Div", props: { id: "page", children: structuredClone(children) } };
  fillSlots(page, new URLSearchParams(link).get("data") === uploaded.data);
  const patches = [];
  if (!shown || !reconcile(shown, page, patches, isBusy)) patches.push(["page", { children: page.props.children }]);
  shown = page;
  nodes = new Map();
  index(page);
  const focused = document.activeElement?.id;
  for (const [id, props] of patches) dash_clientside.set_props(id, structuredClone(props));
  if (focused && patches.length) requestAnimationFrame(() => restoreFocus(focused));
}

/** Collect the patches that turn `old` into `next`; false if only an ancestor can do that. */
function reconcile(old, next, patches, isBusy) {
  if (Array.isArray(old) && Array.isArray(next)) {
    return old.length === next.length && old.every((child, at) => reconcile(child, next[at], patches, isBusy));
  }
  if (!isComponent(old) || !isComponent(next)) return old === next;
  if (old.type !== next.type || !same(old.props.id, next.props.id)) return false;

  const key = keyOf(next.props);
  if (key && isBusy(key)) {
    for (const name of ["value", "checked", "max"]) if (name in old.props) next.props[name] = old.props[name];
  }
  const changed = {};
  for (const name of new Set([...Object.keys(old.props), ...Object.keys(next.props)])) {
    if (name !== "children" && !same(old.props[name], next.props[name])) changed[name] = next.props[name] ?? null;
  }
  const below = [];
  if (reconcile(old.props.children, next.props.children, below, isBusy)) patches.push(...below);
  else changed.children = next.props.children ?? null;
  if (!Object.keys(changed).length) return true;
  if (next.props.id) patches.push([next.props.id, changed]);
  return Boolean(next.props.id);
}

function fillSlots(node, hasFile) {
  if (Array.isArray(node)) return node.forEach((child) => fillSlots(child, hasFile));
  if (!isComponent(node)) return;
  const content = slots.get(node.props["data-slot"]);
  if (content !== undefined) node.props.children = structuredClone(content);
  if (node.props.id?.choice === "place" && hasFile && uploaded.regions.length > 1) {
    const [group] = node.props.data; // the server knows only the selected region
    group.items = uploaded.regions.map((item) => (item.value === uploaded.region ? { ...item, value: "upload" } : item));
  }
  fillSlots(node.props.children, hasFile);
}

function index(node) {
  if (Array.isArray(node)) return node.forEach(index);
  if (!isComponent(node)) return;
  if (node.props.id) nodes.set(idOf(node.props.id), node);
  index(node.props.children);
}

function restoreFocus(id) {
  if (document.activeElement === document.body) document.getElementById(id)?.focus({ preventScroll: true });
}

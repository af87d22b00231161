// Views describe elements with `h`, and `patch` makes the page match them. Elements are kept and updated, so focus,
// scrolling and half-typed text survive a live update. A string only ever becomes a text node.

const SVG = "http://www.w3.org/2000/svg";
const drawn = new WeakMap();

/** `h("a.chip.wide", {href, onclick}, ...children)`. `key` names a child among its siblings; `after` gets the element. */
export function h(selector, ...rest) {
  const [tag, ...classes] = selector.split(".");
  const given = rest[0]?.constructor === Object ? rest.shift() : {};
  const { key, after, style = {}, class: more, ...attributes } = given;
  attributes.class = [...classes, ...[more].flat()].filter(Boolean).join(" ") || null;
  return new Description(tag || "div", key, after, style, attributes, rest);
}

class Description {
  constructor(tag, key, after, style, attributes, children) {
    Object.assign(this, { tag, key, after, style, attributes, children });
  }
}

export function patch(parent, children) {
  const wanted = [children].flat(Infinity).filter((child) => child || child === 0);
  const spare = Map.groupBy(parent.childNodes, (node) => identity(drawn.get(node)));
  for (const alike of spare.values()) alike.reverse();
  const nodes = wanted.map((child) => spare.get(identity(child))?.pop() ?? create(parent, child));
  for (const alike of spare.values()) for (const node of alike) node.remove();
  let cursor = parent.firstChild;
  nodes.forEach((node, i) => {
    if (node === cursor) cursor = cursor.nextSibling;
    else parent.insertBefore(node, cursor);
    if (wanted[i] instanceof Description) update(node, wanted[i]);
    else if (node.textContent !== String(wanted[i])) node.textContent = wanted[i];
  });
}

function identity(child) {
  return child instanceof Description ? `${child.tag} ${child.key ?? ""}` : "";
}

function create(parent, child) {
  if (!(child instanceof Description)) return document.createTextNode("");
  const isDrawing = child.tag === "svg" || parent.namespaceURI === SVG;
  return isDrawing ? document.createElementNS(SVG, child.tag) : document.createElement(child.tag);
}

function update(element, description) {
  const before = drawn.get(element);
  drawn.set(element, description);
  eachChange(before?.attributes, description.attributes, (name, value) => {
    if (name.startsWith("on")) element[name] = value ?? null;
    else if (value == null || (value === false && !name.startsWith("aria-"))) element.removeAttribute(name);
    else element.setAttribute(name, value === true && !name.startsWith("aria-") ? "" : value);
  });
  eachChange(before?.style, description.style, (name, value) => element.style.setProperty(name, value ?? null));
  // An element that never had children is left to its `after`.
  if (description.children.length || before?.children.length) patch(element, description.children);
  description.after?.(element, !before);
}

function eachChange(before = {}, now, apply) {
  for (const name in { ...before, ...now }) if (before[name] !== now[name]) apply(name, now[name]);
}

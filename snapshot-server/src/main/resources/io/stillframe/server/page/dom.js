// Builds and patches elements. A string only ever becomes a text node or an attribute's value, never markup.

export const byId = (id) => document.getElementById(id);

export const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (present(value)) element.setAttribute(name, value);
  }
  element.append(...nodes(children));
  return element;
}

/**
 * Gives an element these children by changing only what differs, so focus, selection and a screen reader keep their
 * place.
 */
export function show(parent, ...children) {
  const fresh = nodes(children);
  const old = [...parent.childNodes];
  old.slice(fresh.length).forEach((surplus) => surplus.remove());
  fresh.forEach((node, i) => (old[i] ? patch(old[i], node) : parent.append(node)));
}

function patch(old, fresh) {
  if (old.isEqualNode(fresh)) return;
  if (old.nodeName !== fresh.nodeName || old.nodeType === Node.TEXT_NODE) {
    old.replaceWith(fresh);
    return;
  }
  for (const name of old.getAttributeNames()) {
    if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) old.setAttribute(name, value);
  show(old, [...fresh.childNodes]);
}

const present = (part) => part !== undefined && part !== null && part !== false;

const nodes = (children) =>
  children
    .flat(Infinity)
    .filter((child) => present(child) && child !== "")
    .map((child) => (child instanceof Node ? child : document.createTextNode(child)));

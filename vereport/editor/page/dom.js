// Describes elements, and changes the page to match. An element with the same key is kept, and so
// keeps its focus, its drag and whatever is being typed in it. Text is only ever set as text.

const SVG = new Set(["svg", "polyline", "line", "circle", "text"]);
const PROPERTIES = new Set(["value", "open"]);

export function h(tag, attributes = {}, ...children) {
  return { tag, attributes, children: children.flat(Infinity).filter(each => each || each === 0) };
}

export function patch(parent, children) {
  const old = new Map([...parent.childNodes].map(node => [node.key, node]));
  const nodes = children.map((child, at) => {
    const key = child.tag ? `${child.tag} ${child.attributes.key ?? at}` : `text ${at}`;
    const node = old.get(key) ?? Object.assign(create(child), { key });
    old.delete(key);
    return node;
  });
  old.forEach(node => node.remove());
  nodes.forEach((node, at) => {
    if (parent.childNodes[at] !== node) parent.insertBefore(node, parent.childNodes[at] ?? null);
    update(node, children[at]);
  });
}

function create({ tag }) {
  if (!tag) return document.createTextNode("");
  if (SVG.has(tag)) return document.createElementNS("http://www.w3.org/2000/svg", tag);
  return document.createElement(tag);
}

function update(node, wanted) {
  if (!wanted.tag) {
    if (node.data !== String(wanted)) node.data = wanted;
    return;
  }
  patch(node, wanted.children);
  const before = node.attributesSet ?? {};
  for (const name of Object.keys({ ...before, ...wanted.attributes })) {
    const value = wanted.attributes[name];
    if (name === "key") continue;
    if (name.startsWith("on")) node[name] = value;
    else if (PROPERTIES.has(name)) { if (node[name] !== value) node[name] = value; }
    else if (value === before[name]) continue;
    else if (value === false || value === undefined) node.removeAttribute(name);
    else node.setAttribute(name, value === true ? "" : value);
  }
  node.attributesSet = wanted.attributes;
}

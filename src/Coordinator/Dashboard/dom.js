// Everything on the page is built here, from nodes and never from markup, so that users' names stay text.

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name === 'style') Object.assign(node.style, value);
    else node.setAttribute(name, value);
  }
  node.append(...children.flat().filter(child => child != null && child !== false));
  return node;
}

export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

// Changes only what differs, so that a refresh keeps the focus, a selection and a click that is under way.
function patch(parent, wanted) {
  wanted.forEach((node, i) => {
    const old = parent.childNodes[i];
    if (!old) parent.append(node);
    else if (old.isEqualNode(node)) return;
    else if (node.hasChildNodes() && old.cloneNode().isEqualNode(node.cloneNode())) patch(old, [...node.childNodes]);
    else old.replaceWith(node);
  });
  while (parent.childNodes.length > wanted.length) parent.lastChild.remove();
}

export const show = (id, ...nodes) => patch(document.getElementById(id), nodes.flat().filter(Boolean));

export const widthOf = id => document.getElementById(id).clientWidth;

export const empty = (...text) => html('p', { class: 'empty' }, ...text);

export const badge = state => html('span', { class: `state ${state}` }, state);

export const swatch = colour => html('i', { class: 'swatch', style: { background: colour } });

export const bar = parts => html('div', { class: 'bar' }, parts.filter(part => part.share > 0).map(part =>
  html('div', { title: part.title ?? '', style: { width: `${100 * Math.min(1, part.share)}%`, background: part.colour } })));

// A column is [heading, class, item => content].
export const table = (columns, items, rowAttributes = () => ({})) => html('table', {},
  html('thead', {}, html('tr', {}, columns.map(([heading, kind]) => html('th', { class: kind }, heading)))),
  html('tbody', {}, items.map(item =>
    html('tr', rowAttributes(item), columns.map(([, kind, content]) => html('td', { class: kind }, content(item)))))));

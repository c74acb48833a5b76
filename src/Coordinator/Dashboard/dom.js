// Everything on the page is built here, from nodes and never from markup, so that users' names stay text.

const SvgNamespace = 'http://www.w3.org/2000/svg';

// A child may be a list, and null or false for none.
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
  fill(document.createElementNS(SvgNamespace, tag), attributes, children);

// Changes only what differs, so that a refresh keeps the focus, a selection and a click that is under way.
function patch(parent, wanted) {
  wanted.forEach((node, i) => {
    const old = parent.childNodes[i];
    if (old) update(old, node);
    else parent.append(node);
  });
  while (parent.childNodes.length > wanted.length) parent.lastChild.remove();
}

function update(old, node) {
  if (old.isEqualNode(node)) return;
  const onlyChildrenDiffer = node.hasChildNodes() && old.cloneNode().isEqualNode(node.cloneNode());
  if (onlyChildrenDiffer) patch(old, [...node.childNodes]);
  else old.replaceWith(node);
}

export const byId = id => document.getElementById(id);

export const show = (id, ...nodes) => patch(byId(id), nodes.flat().filter(Boolean));

export const widthOf = id => byId(id).clientWidth;

export const empty = (...text) => html('p', { class: 'empty' }, ...text);

export const code = text => html('code', {}, text);

export const badge = state => html('span', { class: `state ${state}` }, state);

export const swatch = colour => html('i', { class: 'swatch', style: { background: colour } });

function barSegment({ share, colour, title }) {
  const width = `${100 * Math.min(1, share)}%`;
  return html('div', { title: title ?? '', style: { width, background: colour } });
}

// A segment is { share, colour, title }, and a share of 1 fills the bar.
export function bar(segments) {
  const visible = segments.filter(segment => segment.share > 0);
  return html('div', { class: 'bar' }, visible.map(barSegment));
}

// A column is [heading, class, item => content].
export function table(columns, items, rowAttributes = () => ({})) {
  const headings = columns.map(([heading, kind]) => html('th', { class: kind }, heading));
  const cells = item => columns.map(([, kind, content]) => html('td', { class: kind }, content(item)));
  const rows = items.map(item => html('tr', rowAttributes(item), cells(item)));
  return html('table', {},
    html('thead', {}, html('tr', {}, headings)),
    html('tbody', {}, rows));
}

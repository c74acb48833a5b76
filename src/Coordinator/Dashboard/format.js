export const count = n => n.toLocaleString('en-US');

export const plural = (n, one, many = `${one}s`) => n === 1 ? one : many;

// Rounds, and drops a trailing ".0".
export const tenths = x => Number(x.toFixed(1));

export function figure(x) {
  if (x == null) return '–';
  const isModerate = x === 0 || (x >= 0.01 && x < 1000);
  if (isModerate) return String(Number(x.toPrecision(3)));
  return x.toExponential(1).replace('+', '');
}

export function bytes(n) {
  const units = ['B', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB'];
  const powerOf1024 = Math.floor(Math.log2(Math.max(n, 1)) / 10);
  const power = Math.min(units.length - 1, powerOf1024);
  const size = n / 1024 ** power;
  return `${size >= 100 ? Math.round(size) : tenths(size)} ${units[power]}`;
}

export function duration(seconds) {
  // Anything longer would round to 1000 ms.
  if (seconds < 0.9995) return `${Math.round(seconds * 1000)} ms`;
  if (seconds < 2 * 60) return `${tenths(seconds)} s`;
  if (seconds < 2 * 3600) return `${Math.round(seconds / 60)} min`;
  return `${tenths(seconds / 3600)} h`;
}

const Grey = '#8b96a5';
const Blue = '#3f7fd9';
const Orange = '#e08e2b';
const Green = '#2fa37c';
const Purple = '#a369cf';
const Rose = '#d65f7a';
const Teal = '#35a7bd';
const Olive = '#9aa13a';
const Brown = '#a9785a';

const NodeColours = [Blue, Orange, Green, Purple, Rose, Teal, Olive, Brown];

// A node that is not in the list has the index -1.
export const nodeColour = index => index < 0 ? Grey : NodeColours[index % NodeColours.length];

// In the order of the legend.
const PhaseColours = {
  load: Grey,
  store: Grey,
  inspect: Brown,
  fingerprint: Brown,
  sketch: Blue,
  qr: Purple,
  gram: Orange,
  invert: Rose,
  apply: Teal,
  product: Teal,
  refine: Green,
  output: Olive,
  leverage: Olive,
};

export const phaseOrder = Object.keys(PhaseColours);

export const phaseColour = phase => PhaseColours[phase] ?? Grey;

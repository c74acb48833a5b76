export const count = n => n.toLocaleString('en-US');

export const plural = (n, one, many = `${one}s`) => n === 1 ? one : many;

export const figure = x => x == null ? '–' : x === 0 || (x >= 0.01 && x < 1000) ? String(+x.toPrecision(3)) : x.toExponential(1).replace('+', '');

export function bytes(n) {
  const units = ['B', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB'];
  const power = Math.min(units.length - 1, Math.floor(Math.log2(Math.max(n, 1)) / 10));
  const size = n / 1024 ** power;
  return `${size >= 100 ? Math.round(size) : +size.toFixed(1)} ${units[power]}`;
}

export function duration(seconds) {
  if (seconds < 0.9995) return `${Math.round(seconds * 1000)} ms`;
  if (seconds < 120) return `${+seconds.toFixed(1)} s`;
  return seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${+(seconds / 3600).toFixed(1)} h`;
}

const palette = ['#3f7fd9', '#e08e2b', '#2fa37c', '#a369cf', '#d65f7a', '#35a7bd', '#9aa13a', '#a9785a'];

export const nodeColour = index => index < 0 ? '#8b96a5' : palette[index % palette.length];

const phaseColours = {
  load: '#8b96a5', store: '#8b96a5', inspect: '#a9785a', fingerprint: '#a9785a', sketch: '#3f7fd9', qr: '#a369cf', gram: '#e08e2b',
  invert: '#d65f7a', apply: '#35a7bd', product: '#35a7bd', refine: '#2fa37c', output: '#9aa13a', leverage: '#9aa13a',
};

export const phaseOrder = Object.keys(phaseColours);

export const phaseColour = phase => phaseColours[phase] ?? '#8b96a5';

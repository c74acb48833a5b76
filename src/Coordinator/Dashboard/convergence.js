// The chart of a job's corrections by step, on a logarithmic scale. Lengths are in pixels.

import { empty, show, svg, widthOf } from './dom.js';
import { figure } from './format.js';

const Height = 190;
const Left = 44;
const Top = 10;
const Bottom = 22;

// The scale ends one grid line below the rounding of a double.
const LowestPower = -20;
const PowersPerLine = 4;
const MostStepLabels = 12;

function layOut(corrections, width) {
  const largestPower = Math.log10(Math.max(...corrections));
  const highestPower = Math.max(0, Math.ceil(largestPower / PowersPerLine) * PowersPerLine);
  const powers = highestPower - LowestPower;
  const gridPowers = Array.from({ length: powers / PowersPerLine + 1 }, (_, i) => highestPower - PowersPerLine * i);

  const x = step => Left + (width - Left) * (step + 0.5) / corrections.length;

  function y(value) {
    const power = Math.max(LowestPower, Math.log10(value));
    return Top + (Height - Top - Bottom) * (highestPower - power) / powers;
  }

  return { width, gridPowers, stepsPerLabel: Math.ceil(corrections.length / MostStepLabels), x, y };
}

function drawGridLine(power, { width, y }) {
  const at = y(10 ** power);
  return [
    svg('line', { class: 'grid', x1: Left, x2: width, y1: at, y2: at }),
    svg('text', { x: Left - 6, y: at + 4, 'text-anchor': 'end' }, power === 0 ? '1' : `1e${power}`),
  ];
}

function drawRounding({ width, y }) {
  const at = y(Number.EPSILON);
  return [
    svg('line', { class: 'rounding', x1: Left, x2: width, y1: at, y2: at }),
    svg('text', { x: Left + 4, y: at - 4 }, 'double precision'),
  ];
}

function drawCurve(corrections, { x, y }) {
  const points = corrections.map((value, step) => `${x(step)},${y(value)}`);
  return svg('polyline', { class: 'curve', points: points.join(' ') });
}

function drawStep(value, step, { stepsPerLabel, x, y }) {
  const title = svg('title', {}, figure(value));
  const point = svg('circle', { class: 'point', cx: x(step), cy: y(value), r: 3.5 }, title);
  if (step % stepsPerLabel !== 0) return [point];
  return [point, svg('text', { x: x(step), y: Height - 4, 'text-anchor': 'middle' }, step + 1)];
}

export function showConvergence(job) {
  if (!job) return show('convergence', empty('Select a job.'));
  const corrections = job.corrections ?? [];
  if (corrections.length === 0) return show('convergence', empty('This job has taken no step of refinement.'));

  const layout = layOut(corrections, widthOf('convergence'));
  const attributes = {
    width: layout.width,
    height: Height,
    role: 'img',
    'aria-label': `Corrections: ${corrections.map(figure).join(', ')}`,
  };
  show('convergence', svg('svg', attributes,
    layout.gridPowers.flatMap(power => drawGridLine(power, layout)),
    drawRounding(layout),
    drawCurve(corrections, layout),
    corrections.flatMap((value, step) => drawStep(value, step, layout))));
}

import { empty, html, show, svg, swatch, widthOf } from './dom.js';
import { duration, figure, phaseColour, phaseOrder } from './format.js';

const LongestWindowSeconds = 120;
const TickSeconds = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30];

// The latest burst of work, so that the chart stays readable when the cluster falls idle. Times are in seconds before now.
function latestBurst(spans) {
  const burst = [];
  let reach = null;
  for (const span of [...spans].sort((a, b) => b.end - a.end)) {
    if (reach !== null && (span.end < reach - 10 || span.end < burst[0].end - LongestWindowSeconds)) break;
    burst.push(span);
    reach = Math.min(reach ?? span.start, span.start);
  }
  return burst;
}

export function showTimeline(timeline) {
  const spans = latestBurst(timeline.spans);
  const phases = phaseOrder.filter(phase => spans.some(span => span.phase === phase));
  show('legend', phases.map(phase => html('span', {}, swatch(phaseColour(phase)), ` ${phase}`)));
  if (spans.length === 0) return show('timeline', empty('Work shows here as the nodes do it.'));

  const workers = [...new Set(spans.map(span => span.worker))].sort();
  const end = spans[0].end;
  const length = Math.max(0.005, Math.min(LongestWindowSeconds, end - Math.min(...spans.map(span => span.start))));
  const [width, left, lane] = [widthOf('timeline'), 14 + 7 * Math.max(...workers.map(name => name.length)), 26];
  const x = time => +(left + (width - left - 24) * Math.max(0, 1 - (end - time) / length)).toFixed(1);
  const height = workers.length * lane;
  const tick = TickSeconds.find(step => length / step <= width / 110) ?? 60;
  const ticks = Array.from({ length: Math.floor(length / tick) + 1 }, (_, i) => i * tick);
  const lastLabel = end > -1.5 ? 'now' : `${duration(Math.round(-end))} ago`;

  show('timeline', svg('svg', { width, height: height + 20, role: 'img', 'aria-label': 'Phases of each worker over time' },
    workers.flatMap((worker, i) => [
      svg('text', { x: 0, y: i * lane + 15 }, worker),
      svg('rect', { class: 'track', x: left, y: i * lane, width: x(end) - left, height: lane - 5, rx: 3 })]),
    ticks.flatMap(back => [
      svg('line', { class: 'grid', x1: x(end - back), x2: x(end - back), y1: 0, y2: height }),
      svg('text', { x: x(end - back) + (back ? 0 : 20), y: height + 14, 'text-anchor': back ? 'middle' : 'end' }, back ? `−${duration(back)}` : lastLabel)]),
    spans.map(span => svg('rect', {
      class: 'span', x: x(span.start), y: workers.indexOf(span.worker) * lane, height: lane - 5, rx: 1.5,
      width: Math.max(1, x(span.end) - x(span.start) - 0.5).toFixed(1), fill: phaseColour(span.phase),
    }, svg('title', {}, `${span.label}: ${span.phase}, ${duration(span.end - span.start)}`)))));
}

export function showConvergence(job) {
  const corrections = job?.corrections ?? [];
  if (corrections.length === 0) return show('convergence', empty(job ? 'This job has taken no step of refinement.' : 'Select a job.'));

  const [width, height, left, top, bottom, lowest] = [widthOf('convergence'), 190, 44, 10, 22, -20];
  const highest = Math.max(0, Math.ceil(Math.log10(Math.max(...corrections)) / 4) * 4);
  const y = value => top + (height - top - bottom) * (highest - Math.max(lowest, Math.log10(value))) / (highest - lowest);
  const x = step => left + (width - left) * (step + 0.5) / corrections.length;
  const decades = Array.from({ length: (highest - lowest) / 4 + 1 }, (_, i) => highest - 4 * i);
  const labelEvery = Math.ceil(corrections.length / 12);

  show('convergence', svg('svg', { width, height, role: 'img', 'aria-label': `Corrections: ${corrections.map(figure).join(', ')}` },
    decades.flatMap(power => [
      svg('line', { class: 'grid', x1: left, x2: width, y1: y(10 ** power), y2: y(10 ** power) }),
      svg('text', { x: left - 6, y: y(10 ** power) + 4, 'text-anchor': 'end' }, power ? `1e${power}` : '1')]),
    svg('line', { class: 'rounding', x1: left, x2: width, y1: y(Number.EPSILON), y2: y(Number.EPSILON) }),
    svg('text', { x: left + 4, y: y(Number.EPSILON) - 4 }, 'double precision'),
    svg('polyline', { class: 'curve', points: corrections.map((value, step) => `${x(step)},${y(value)}`).join(' ') }),
    corrections.flatMap((value, step) => [
      svg('circle', { class: 'point', cx: x(step), cy: y(value), r: 3.5 }, svg('title', {}, figure(value))),
      step % labelEvery === 0 && svg('text', { x: x(step), y: height - 4, 'text-anchor': 'middle' }, step + 1)])));
}

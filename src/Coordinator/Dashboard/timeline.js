// The chart of each worker's phases. Times are in seconds from now, and so negative; lengths are in pixels.

import { empty, html, show, svg, swatch, widthOf } from './dom.js';
import { duration, phaseColour, phaseOrder, tenths } from './format.js';

const ShortestWindowSeconds = 0.005;
const LongestWindowSeconds = 120;
const BurstGapSeconds = 10;
const StillNowSeconds = 1.5;
const TickSeconds = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30];
const LongestTickSeconds = 60;

const RowHeight = 26;
const TrackHeight = 21;
const AxisHeight = 20;
const LetterWidth = 7;
const NameMargin = 14;
const RightMargin = 24;
const TickSpacing = 110;
const SpanGap = 0.5;

// The latest burst of work, last span first, so that the chart stays readable when the cluster falls idle.
function latestBurst(spans) {
  const lastFirst = [...spans].sort((a, b) => b.end - a.end);
  const burst = [];
  let start = lastFirst[0]?.start;
  for (const span of lastFirst) {
    const isBeforeGap = span.end < start - BurstGapSeconds;
    const isTooOld = span.end < lastFirst[0].end - LongestWindowSeconds;
    if (burst.length > 0 && (isBeforeGap || isTooOld)) break;
    burst.push(span);
    start = Math.min(start, span.start);
  }
  return burst;
}

function layOut(burst, width) {
  const workers = [...new Set(burst.map(span => span.worker))].sort();
  const start = Math.min(...burst.map(span => span.start));
  const end = burst[0].end;
  const seconds = Math.max(ShortestWindowSeconds, Math.min(LongestWindowSeconds, end - start));
  const left = NameMargin + LetterWidth * Math.max(...workers.map(name => name.length));
  const trackWidth = width - left - RightMargin;

  function x(time) {
    const share = Math.max(0, 1 - (end - time) / seconds);
    return tenths(left + trackWidth * share);
  }

  const y = worker => workers.indexOf(worker) * RowHeight;
  return { workers, end, seconds, left, width, height: workers.length * RowHeight, x, y };
}

function drawTrack(worker, { end, left, x, y }) {
  return [
    svg('text', { x: 0, y: y(worker) + 15 }, worker),
    svg('rect', { class: 'track', x: left, y: y(worker), width: x(end) - left, height: TrackHeight, rx: 3 }),
  ];
}

// Each tick is so many seconds back from the end.
function ticks({ seconds, width }) {
  const mostTicks = width / TickSpacing;
  const step = TickSeconds.find(candidate => seconds / candidate <= mostTicks) ?? LongestTickSeconds;
  return Array.from({ length: Math.floor(seconds / step) + 1 }, (_, i) => i * step);
}

const endLabel = end => end > -StillNowSeconds ? 'now' : `${duration(Math.round(-end))} ago`;

function drawTick(back, { end, height, x }) {
  const at = x(end - back);
  const y = height + 14;
  const label = back === 0
    ? svg('text', { x: at + 20, y, 'text-anchor': 'end' }, endLabel(end))
    : svg('text', { x: at, y, 'text-anchor': 'middle' }, `−${duration(back)}`);
  return [svg('line', { class: 'grid', x1: at, x2: at, y1: 0, y2: height }), label];
}

function drawSpan(span, { x, y }) {
  const attributes = {
    class: 'span',
    x: x(span.start),
    y: y(span.worker),
    height: TrackHeight,
    rx: 1.5,
    width: Math.max(1, x(span.end) - x(span.start) - SpanGap).toFixed(1),
    fill: phaseColour(span.phase),
  };
  const title = `${span.label}: ${span.phase}, ${duration(span.end - span.start)}`;
  return svg('rect', attributes, svg('title', {}, title));
}

function showLegend(spans) {
  const phases = phaseOrder.filter(phase => spans.some(span => span.phase === phase));
  show('legend', phases.map(phase => html('span', {}, swatch(phaseColour(phase)), ` ${phase}`)));
}

export function showTimeline(timeline) {
  const burst = latestBurst(timeline.spans);
  showLegend(burst);
  if (burst.length === 0) return show('timeline', empty('Work shows here as the nodes do it.'));

  const layout = layOut(burst, widthOf('timeline'));
  const attributes = {
    width: layout.width,
    height: layout.height + AxisHeight,
    role: 'img',
    'aria-label': 'Phases of each worker over time',
  };
  show('timeline', svg('svg', attributes,
    layout.workers.flatMap(worker => drawTrack(worker, layout)),
    ticks(layout).flatMap(back => drawTick(back, layout)),
    burst.map(span => drawSpan(span, layout))));
}

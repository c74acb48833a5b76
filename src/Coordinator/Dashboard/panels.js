import { badge, bar, empty, html, show, swatch, table } from './dom.js';
import { bytes, count, duration, figure, nodeColour, phaseColour, plural } from './format.js';

const isUnfinished = job => job.state === 'queued' || job.state === 'running';

export function showSummary(cluster, matrices, jobs) {
  const up = cluster.nodes.filter(node => node.status === 'up');
  const total = key => up.reduce((sum, node) => sum + node[key], 0);
  const inState = state => jobs.filter(job => job.state === state).length;
  show('summary', [
    [up.length, `${plural(up.length, 'node')} up`],
    [bytes(total('bytes')), `held, of ${bytes(total('memory'))}`],
    [matrices.length, plural(matrices.length, 'matrix', 'matrices')],
    [inState('running'), 'running'],
    [inState('queued'), 'queued'],
  ].map(([value, label]) => html('li', {}, html('b', {}, value), ` ${label}`)));
}

export function showNodes({ nodes, join }) {
  if (nodes.length === 0) return show('nodes', empty('No nodes yet. Start one with ', html('code', {}, `plumb node --join ${join}`)));
  show('nodes', nodes.map((node, i) => html('div', { class: 'node' },
    html('div', { class: 'row' }, swatch(nodeColour(i)), html('span', { class: 'id name' }, node.address), badge(node.status)),
    bar([{ share: node.bytes / node.memory, colour: nodeColour(i) }]),
    html('div', { class: 'row faint' },
      html('span', {}, `${bytes(node.bytes)} of ${bytes(node.memory)}${node.bytes > node.memory ? ', the rest on disk' : ''}`),
      html('span', {}, `${count(node.blocks)} ${plural(node.blocks, 'block')}, ${node.threads} ${plural(node.threads, 'thread')}`)))));
}

function placement(matrix, nodes) {
  if (matrix.placement.length === 0) return html('span', { class: 'faint' }, 'placed on next use');
  return bar(matrix.placement.map(part => ({
    share: part.blocks / matrix.blocks,
    colour: nodeColour(nodes.findIndex(node => node.address === part.address)),
    title: `${part.address}: ${part.blocks} ${plural(part.blocks, 'block')}, ${bytes(part.bytes)}`,
  })));
}

export function showMatrices(matrices, { nodes }) {
  if (matrices.length === 0) return show('matrices', empty('No named matrices. Load one with ', html('code', {}, 'plumb load NAME MATRIX')));
  show('matrices', table([
    ['Name', 'name', matrix => html('b', { title: matrix.source }, `@${matrix.name}`)],
    ['Size', '', matrix => `${count(matrix.rows)} × ${count(matrix.columns)}`],
    ['Kind', '', matrix => matrix.field === 'complex' ? `complex ${matrix.kind}` : matrix.kind],
    ['Rank', 'number', matrix => count(matrix.rank)],
    ['Condition', 'number', matrix => figure(matrix.condition)],
    ['Held', 'number', matrix => bytes(matrix.placement.reduce((sum, part) => sum + part.bytes, 0))],
    ['Placement', 'stretch', matrix => placement(matrix, nodes)],
  ], matrices));
}

function progress(job) {
  if (job.state === 'running') {
    return html('div', { class: 'row' },
      bar([{ share: job.progress, colour: phaseColour(job.phase) }]),
      html('span', { class: 'faint phase' }, `${job.phase} ${Math.round(100 * job.progress)}%`));
  }
  if (job.state === 'failed') return html('div', { class: 'name error', title: job.error.detail }, job.error.detail);
  return job.report && html('span', { class: 'faint' }, `rank ${count(job.report.rank)}${job.command === 'factor' ? '' : `, error ${figure(job.report.error)}`}`);
}

const elapsed = (job, now) => job.started && job.state !== 'queued' ? duration(Math.max(0, (job.finished ? Date.parse(job.finished) : now) - Date.parse(job.started)) / 1000) : '';

export function showJobs(jobs, selected, now) {
  if (jobs.length === 0) return show('jobs', empty('No jobs yet. Add ', html('code', {}, `--cluster ${location.origin}`), ' to a plumb command.'));
  show('jobs', table([
    ['Job', '', job => html('button', { class: 'id' }, job.id)],
    ['Command', '', job => job.name ? 'load' : job.command],
    ['Matrix', 'name', job => html('span', { title: job.matrix }, job.name ? `@${job.name}` : job.matrix)],
    ['State', '', job => badge(job.state)],
    ['Progress', 'stretch', progress],
    ['Time', 'number', job => elapsed(job, now)],
    ['', 'number', job => isUnfinished(job) && html('button', { 'data-cancel': job.id }, 'Cancel')],
  ], jobs, job => ({ 'data-job': job.id, class: job === selected ? 'selected' : '' })));
}

export function showDetails(job) {
  if (!job) return show('details');
  const { report } = job;
  const facts = [['Job', `${job.id}, ${job.command} on ${job.matrix}`]];
  if (report) {
    facts.push(
      ['Matrix', `${count(report.rows)} × ${count(report.columns)}, condition ${figure(report.condition)}`],
      ['Method', `${report.method}, ${report.sketch} sketch of ${count(report.sketchSize)}`],
      ['Time', ['load', 'factor', 'apply'].map(part => `${part} ${duration(report.seconds[part])}`).join(', ')]);
  }
  show('details',
    html('dl', {}, facts.flatMap(([term, text]) => [html('dt', {}, term), html('dd', {}, text)])),
    (report?.warnings ?? []).map(warning => html('p', { class: 'warning' }, warning)),
    job.state === 'failed' && html('p', { class: 'error' }, job.error.detail));
}

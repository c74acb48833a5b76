import { badge, bar, code, empty, html, show, swatch, table } from './dom.js';
import { bytes, count, duration, figure, nodeColour, phaseColour, plural } from './format.js';

const total = (items, key) => items.reduce((sum, item) => sum + item[key], 0);

export function showSummary(cluster, matrices, jobs) {
  const up = cluster.nodes.filter(node => node.status === 'up');
  const inState = state => jobs.filter(job => job.state === state).length;
  const figures = [
    [up.length, `${plural(up.length, 'node')} up`],
    [bytes(total(up, 'bytes')), `held, of ${bytes(total(up, 'memory'))}`],
    [matrices.length, plural(matrices.length, 'matrix', 'matrices')],
    [inState('running'), 'running'],
    [inState('queued'), 'queued'],
  ];
  show('summary', figures.map(([value, label]) => html('li', {}, html('b', {}, value), ` ${label}`)));
}

function nodeCard(node, index) {
  const colour = nodeColour(index);
  const address = html('span', { class: 'id name' }, node.address);
  const overflow = node.bytes > node.memory ? ', the rest on disk' : '';
  const blocks = `${count(node.blocks)} ${plural(node.blocks, 'block')}`;
  const threads = `${node.threads} ${plural(node.threads, 'thread')}`;
  return html('div', { class: 'node' },
    html('div', { class: 'row' }, swatch(colour), address, badge(node.status)),
    bar([{ share: node.bytes / node.memory, colour }]),
    html('div', { class: 'row faint' },
      html('span', {}, `${bytes(node.bytes)} of ${bytes(node.memory)}${overflow}`),
      html('span', {}, `${blocks}, ${threads}`)));
}

export function showNodes({ nodes, join }) {
  if (nodes.length === 0) {
    return show('nodes', empty('No nodes yet. Start one with ', code(`plumb node --join ${join}`)));
  }
  show('nodes', nodes.map(nodeCard));
}

function placement(matrix, nodes) {
  if (matrix.placement.length === 0) return html('span', { class: 'faint' }, 'placed on next use');
  return bar(matrix.placement.map(held => ({
    share: held.blocks / matrix.blocks,
    colour: nodeColour(nodes.findIndex(node => node.address === held.address)),
    title: `${held.address}: ${held.blocks} ${plural(held.blocks, 'block')}, ${bytes(held.bytes)}`,
  })));
}

export function showMatrices(matrices, { nodes }) {
  if (matrices.length === 0) {
    return show('matrices', empty('No named matrices. Load one with ', code('plumb load NAME MATRIX')));
  }
  const columns = [
    ['Name', 'name', matrix => html('b', { title: matrix.source }, `@${matrix.name}`)],
    ['Size', '', matrix => `${count(matrix.rows)} × ${count(matrix.columns)}`],
    ['Kind', '', matrix => matrix.field === 'complex' ? `complex ${matrix.kind}` : matrix.kind],
    ['Rank', 'number', matrix => count(matrix.rank)],
    ['Condition', 'number', matrix => figure(matrix.condition)],
    ['Held', 'number', matrix => bytes(total(matrix.placement, 'bytes'))],
    ['Placement', 'stretch', matrix => placement(matrix, nodes)],
  ];
  show('matrices', table(columns, matrices));
}

function progress(job) {
  if (job.state === 'running') {
    return html('div', { class: 'row' },
      bar([{ share: job.progress, colour: phaseColour(job.phase) }]),
      html('span', { class: 'faint phase' }, `${job.phase} ${Math.round(100 * job.progress)}%`));
  }
  if (job.state === 'failed') return html('div', { class: 'name error', title: job.error.detail }, job.error.detail);
  if (!job.report) return null;

  const error = job.command === 'factor' ? '' : `, error ${figure(job.report.error)}`;
  return html('span', { class: 'faint' }, `rank ${count(job.report.rank)}${error}`);
}

function elapsed(job, now) {
  if (!job.started || job.state === 'queued') return '';
  const end = job.finished ? Date.parse(job.finished) : now;
  const milliseconds = Math.max(0, end - Date.parse(job.started));
  return duration(milliseconds / 1000);
}

function cancelButton(job) {
  const isUnfinished = job.state === 'queued' || job.state === 'running';
  return isUnfinished ? html('button', { 'data-cancel': job.id }, 'Cancel') : null;
}

export function showJobs(jobs, selected, now) {
  if (jobs.length === 0) {
    return show('jobs', empty('No jobs yet. Add ', code(`--cluster ${location.origin}`), ' to a plumb command.'));
  }
  const columns = [
    ['Job', '', job => html('button', { class: 'id' }, job.id)],
    ['Command', '', job => job.name ? 'load' : job.command],
    ['Matrix', 'name', job => html('span', { title: job.matrix }, job.name ? `@${job.name}` : job.matrix)],
    ['State', '', job => badge(job.state)],
    ['Progress', 'stretch', progress],
    ['Time', 'number', job => elapsed(job, now)],
    ['', 'number', cancelButton],
  ];
  const rowAttributes = job => ({ 'data-job': job.id, class: job === selected ? 'selected' : '' });
  show('jobs', table(columns, jobs, rowAttributes));
}

function reportFacts(report) {
  const times = ['load', 'factor', 'apply'].map(phase => `${phase} ${duration(report.seconds[phase])}`);
  return [
    ['Matrix', `${count(report.rows)} × ${count(report.columns)}, condition ${figure(report.condition)}`],
    ['Method', `${report.route ?? report.method}, ${report.sketch} sketch of ${count(report.sketchSize)}`],
    ['Time', times.join(', ')],
  ];
}

export function showDetails(job) {
  if (!job) return show('details');
  const facts = [['Job', `${job.id}, ${job.command} on ${job.matrix}`]];
  if (job.report) facts.push(...reportFacts(job.report));
  const warnings = job.report?.warnings ?? [];
  show('details',
    html('dl', {}, facts.flatMap(([term, text]) => [html('dt', {}, term), html('dd', {}, text)])),
    warnings.map(warning => html('p', { class: 'warning' }, warning)),
    job.state === 'failed' && html('p', { class: 'error' }, job.error.detail));
}

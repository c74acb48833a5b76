import { showConvergence, showTimeline } from './charts.js';
import { showDetails, showJobs, showMatrices, showNodes, showSummary } from './panels.js';

const RefreshMilliseconds = 700;
const PatienceMilliseconds = 10000;
const TokenKey = 'plumb-token';

const byId = id => document.getElementById(id);
let latest = null;
let selectedId = null;

async function call(route, method = 'GET') {
  const token = sessionStorage.getItem(TokenKey);
  const response = await fetch(route, { method, headers: token ? { Authorization: `Bearer ${token}` } : {}, signal: AbortSignal.timeout(PatienceMilliseconds) });
  const body = await response.json();
  if (!response.ok) throw body;
  return body;
}

function draw() {
  if (!latest) return;
  const [cluster, { matrices }, { jobs }, timeline] = latest;
  const selected = jobs.find(job => job.id === selectedId) ?? jobs.find(job => job.corrections.length > 0) ?? jobs[0];
  showSummary(cluster, matrices, jobs);
  showNodes(cluster);
  showMatrices(matrices, cluster);
  showTimeline(timeline);
  showJobs(jobs, selected, Date.parse(timeline.now));
  showConvergence(selected);
  showDetails(selected);
}

function setConnection(state, text = state) {
  Object.assign(byId('connection'), { className: `state ${state}`, textContent: text });
  byId('login').hidden = state !== 'locked';
  document.querySelector('main').hidden = state === 'locked' || !latest;
}

function askForToken() {
  byId('login-error').textContent = sessionStorage.getItem(TokenKey) ? 'That is not the token.' : '';
  sessionStorage.removeItem(TokenKey);
  setConnection('locked');
  byId('token').focus();
}

async function refresh() {
  try {
    if (!document.hidden || !latest) latest = await Promise.all(['v1/cluster', 'v1/matrices', 'v1/jobs?limit=100', 'v1/timeline'].map(route => call(route)));
    setConnection('live');
  } catch (problem) {
    if (problem.status === 401) return askForToken();
    setConnection('offline', problem.detail ?? 'the coordinator does not answer');
  }
  setTimeout(refresh, RefreshMilliseconds);
  draw();
}

byId('login').addEventListener('submit', event => {
  event.preventDefault();

  // A header can carry nothing else, and no token has anything else.
  sessionStorage.setItem(TokenKey, byId('token').value.trim().replace(/[^!-~]/g, '?'));
  byId('token').value = '';
  refresh();
});

byId('jobs').addEventListener('click', event => {
  const { cancel } = event.target.dataset;
  if (cancel && confirm(`Cancel job ${cancel}?`)) call(`v1/jobs/${cancel}`, 'DELETE').catch(problem => alert(problem.detail ?? 'The coordinator does not answer.'));
  selectedId = event.target.closest('[data-job]')?.dataset.job ?? selectedId;
  draw();
});

addEventListener('resize', draw);
refresh();

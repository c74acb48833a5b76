import { showConvergence } from './convergence.js';
import { byId } from './dom.js';
import { showDetails, showJobs, showMatrices, showNodes, showSummary } from './panels.js';
import { showTimeline } from './timeline.js';

const RefreshMilliseconds = 700;
const PatienceMilliseconds = 10000;
const TokenKey = 'plumb-token';
const Unauthorized = 401;

let latest = null;
let selectedId = null;

// Throws the coordinator's problem document if it refuses.
async function call(route, method = 'GET') {
  const token = sessionStorage.getItem(TokenKey);
  const response = await fetch(route, {
    method,
    headers: token ? { Authorization: `Bearer ${token}` } : {},
    signal: AbortSignal.timeout(PatienceMilliseconds),
  });
  const body = await response.json();
  if (!response.ok) throw body;
  return body;
}

async function fetchLatest() {
  const [cluster, { matrices }, { jobs }, timeline] = await Promise.all([
    call('v1/cluster'),
    call('v1/matrices'),
    call('v1/jobs?limit=100'),
    call('v1/timeline'),
  ]);
  return { cluster, matrices, jobs, timeline };
}

// The job that was clicked, or else the first that has a curve to show.
function selectedJob(jobs) {
  const clicked = jobs.find(job => job.id === selectedId);
  return clicked ?? jobs.find(job => job.corrections.length > 0) ?? jobs[0];
}

function draw() {
  if (!latest) return;
  const { cluster, matrices, jobs, timeline } = latest;
  const selected = selectedJob(jobs);
  showSummary(cluster, matrices, jobs);
  showNodes(cluster);
  showMatrices(matrices, cluster);
  showTimeline(timeline);
  showJobs(jobs, selected, Date.parse(timeline.now));
  showConvergence(selected);
  showDetails(selected);
}

function setConnection(state, text = state) {
  byId('connection').className = `state ${state}`;
  byId('connection').textContent = text;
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
    if (!document.hidden || !latest) latest = await fetchLatest();
    setConnection('live');
  } catch (problem) {
    if (problem.status === Unauthorized) return askForToken();
    setConnection('offline', problem.detail ?? 'the coordinator does not answer');
  }
  setTimeout(refresh, RefreshMilliseconds);
  draw();
}

function onLogin(event) {
  event.preventDefault();

  // A header can carry only printable ASCII, and no token has anything else.
  const token = byId('token').value.trim().replace(/[^!-~]/g, '?');
  sessionStorage.setItem(TokenKey, token);
  byId('token').value = '';
  refresh();
}

async function cancelJob(id) {
  if (!confirm(`Cancel job ${id}?`)) return;
  try {
    await call(`v1/jobs/${id}`, 'DELETE');
  } catch (problem) {
    alert(problem.detail ?? 'The coordinator does not answer.');
  }
}

function onJobClick({ target }) {
  if (target.dataset.cancel) cancelJob(target.dataset.cancel);
  selectedId = target.closest('[data-job]')?.dataset.job ?? selectedId;
  draw();
}

byId('login').addEventListener('submit', onLogin);
byId('jobs').addEventListener('click', onJobClick);
addEventListener('resize', draw);
refresh();

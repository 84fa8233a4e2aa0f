// `npm run record-histories` adds a folder beside this file. Run it for each release, and never change an older folder.
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { historyToJSON } from '@temporalio/common/proto-utils';
import { expect } from 'vitest';
import { editorOf } from '../support/humans.js';
import { ACCEPT, agreeableTeam, draft, OBJECT, plannedTask, request } from '../support/meetings.js';
import { test } from '../support/project.js';
import { CHECKOUT } from '../support/repository.js';
import { temporalOf } from '../support/temporal.js';

const scrub = (text) =>
  text.replaceAll(CHECKOUT, '/swarm/').replaceAll(tmpdir(), '/tmp').replaceAll(`@${hostname()}`, '@host');

/** Optimistic leases, collisions, a generated file, verifying, the baseline beside the agents, and candidates. */
async function runInParallel(project) {
  const { client, stage, repository } = project;
  project.configure({
    ...{ leases: 'optimistic', verify: true, failing_checks: 'ask', checks: ['test ! -e broken'] },
    merge: { regenerate: { 'a.lock': 'echo all > a.lock' } },
    stages: [{ work: 'plan' }],
  });
  await repository.commit({ count: '0\n', 'a.lock': 'none\n' });
  stage.reply('verify', { findings: [{ title: 'No fix', command: 'test -e fix' }] });
  const does = `open $SWARM_TASK; wait_for left; wait_for right; [ $SWARM_ATTEMPT = 1 ] || echo > fix
    echo $SWARM_TASK > a.lock; echo $(($(git show HEAD:count) + 1)) > count`;
  expect((await project.run(...['left', 'right'].map((id) => ({ id, files: [], does })))).status).toBe('completed');
  stage.script('main', 'echo $$ > best.txt');
  expect((await client.wait(await client.submit({ request: 'Try twice', bestOf: 2 }))).status).toBe('completed');
}

test('record the history of every kind of workflow, covering most code paths', async ({ project, stage }) => {
  const { client } = project;
  const stages = [
    { meeting: 'planning' },
    { approval: 'plan' },
    { work: 'plan' },
    { meeting: 'review', optional: true },
  ];
  const meetings = { planning: { guests: ['user001'] } };
  agreeableTeam(project, {
    stages,
    meetings,
    rules: { max_rounds: 2, at_limit: 'ask' },
    checks: ['test ! -e broken'],
    failing_checks: 'ask',
    limits: { lease_ttl: '6s', quota_wait: '1s' },
  });
  const tasks = [
    plannedTask('slow', { files: ['main.txt'] }),
    plannedTask('wide'),
    plannedTask('quota', { after: ['slow'], files: ['wide.txt'] }),
  ];
  stage.reply('chair', draft('A cache.', tasks));
  stage.reply('review.agent-3', ACCEPT, OBJECT);
  stage.reply('review.agent-2', OBJECT, ACCEPT);
  stage.script('slow', 'echo > slow.txt; is_open busy || { open busy; wait_for never; }');
  stage.script('wide', 'echo > wide.txt; [ $SWARM_ATTEMPT = 1 ] && touch broken || rm broken');
  stage.script('quota', 'is_open refused || { open refused; exit 75; }; echo > quota.txt');
  stage.script('main', 'echo > main.txt');

  const { run } = await request(project);
  const editor = editorOf(project);
  editor.add('meeting_comments', { id: 'hello', from: 'user001', meeting_id: 'planning', content: 'Keep it small' });
  await expect.poll(async () => (await client.status(run)).needs?.kind).toBe('decision');
  await client.approve(run, 'Go on', { from: 'user001' });
  await client.wait(run);
  stage.reply('review.agent-2', ACCEPT);
  await client.approve(run, '', { from: 'user001' });
  await stage.waitFor('busy');
  editor.add('task_requests', { id: 'fire', content: 'Fix it', urgent: true, target_files: ['main.txt'] });
  await editor.until('fire', { status: 'done' });
  expect((await client.wait(run)).status).toBe('completed');

  const held = await project.start({ id: 'held', does: 'echo > held.txt; open held; wait_for never' });
  await stage.waitFor('held');
  await client.pause(held);
  await client.cancel(held);

  await runInParallel(project);

  const temporal = await temporalOf(project);
  const histories = [];
  for await (const { workflowId, runId, type } of temporal.client.workflow.list()) {
    const history = await temporal.client.workflow.getHandle(workflowId, runId).fetchHistory();
    histories.push({ type, workflowId, history: JSON.parse(scrub(historyToJSON(history))) });
  }
  const files = ['inbox.json', 'journal.json', `runs/${run}/run.json`, `runs/${run}/settings.json`];
  const state = Object.fromEntries(files.map((name) => [name, scrub(temporal.state.read(name))]));

  const here = join(CHECKOUT, 'test/histories');
  const folder = join(here, String(readdirSync(here).filter((name) => /^\d+$/.test(name)).length + 1));
  mkdirSync(folder);
  writeFileSync(join(folder, 'workflows.json.gz'), gzipSync(JSON.stringify(histories)));
  writeFileSync(join(folder, 'state.json.gz'), gzipSync(JSON.stringify({ run, state })));
});

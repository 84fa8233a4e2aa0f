// Tests how a person controls Swarm by editing .doc/humans.json.
import { expect, onTestFinished } from 'vitest';
import { editorOf, HUMANS, recordOf, SAMPLE } from '../support/humans.js';
import { ACCEPT, agreeableTeam, draft, OBJECT, plannedTask, request } from '../support/meetings.js';
import { Project, test } from '../support/project.js';
import { TestRepository } from '../support/repository.js';
import { say } from '../support/stage.js';

const ALONE = { meeting: false, assignments: [{ agent: 'a', role: 'developer' }] };
const APPEND = 'echo $SWARM_RUN > $SWARM_RUN.txt';

async function serve(project, settings) {
  if (settings) project.configure(settings);
  project.stage.reply('roles', ALONE);
  project.stage.script('main', APPEND);
  await project.client.up();
  return editorOf(project);
}

test('the sample file starts a run, and its comment waits for the named meeting', async ({
  project,
  stage,
  repository,
}) => {
  const meetings = { design_review: { purpose: 'plan' } };
  const stages = [{ meeting: 'design_review' }, { work: 'plan' }];
  agreeableTeam(project, { agents: ['agent-1', 'agent-2', 'agent-3', 'claude-code-001'], meetings, stages });
  stage.script('main', 'open busy; wait_for go; mkdir -p src/auth; echo redis > src/auth/login.py');
  await project.client.up();
  const editor = editorOf(project);
  editor.save(SAMPLE);

  await stage.waitFor('busy');
  const { run } = await editor.until('req_001', { status: 'accepted' });
  await editor.until('comment_001', { status: 'accepted' });
  await expect
    .poll(() => recordOf(project, 'task_queue').queue)
    .toMatchObject([{ run, request: 'req_001', from: 'user001', priority: 'urgent' }]);
  await expect
    .poll(() => recordOf(project, 'resources/file_locks').locks)
    .toMatchObject([{ run, paths: ['src/auth/login.py'] }]);
  expect(stage.turns()).toMatchObject([
    { name: 'main', agent: 'claude-code-001', prompt: expect.stringContaining('Simplified Chinese') },
  ]);
  const { stdout } = await repository.swarm(['status']);
  expect(stdout).toContain('user001  张三 (tech_lead): online, reviewing, async');
  expect(stdout).toContain('waiting for a design_review meeting');

  stage.open('go');
  await editor.until('req_001', { status: 'done' });
  expect(repository.read(HUMANS)).toBe(
    SAMPLE.replace('"pending"', `"done",\n      "run": "${run}"`).replace('"pending"', '"accepted"'),
  );
  expect(repository.read(`.doc/reports/${run}.md`)).toMatch(
    /由 user001 在 humans.json 的 req_001 中提出[^]*状态：已完成/,
  );

  const next = await request(project, { request: '加一个缓存' });
  const { minutes } = await editor.until('comment_001', { status: 'done', minutes: next.meetings[0].minutes });
  expect(stage.turns('draft')[0].prompt).toContain('user001: 建议使用 SQLite,保持简单');
  expect(repository.read(minutes)).toContain(
    '### 人类发言\n\n**user001 [HUMAN] (14:25)**:\n> 建议使用 SQLite,保持简单',
  );
  expect(repository.read(minutes)).toContain('- `user001` [HUMAN] 张三 (tech_lead): online, reviewing, async');
  const events = recordOf(project, 'events/notification_stream').events.map(
    ({ type, subject }) => `${type} ${subject}`,
  );
  expect(events).toEqual(
    expect.arrayContaining(['request_accepted req_001', 'comment_accepted comment_001', `run_ended ${run}`]),
  );
});

test('each entry is processed once, even after a restart or when an older version of the file is saved', async ({
  project,
  stage,
  repository,
}) => {
  const editor = await serve(project);
  const first = [{ id: 'once', content: 'First' }, { content: 'It has no id' }];
  editor.save({ task_requests: first });
  await expect.poll(() => editor.read().task_requests).toMatchObject([{ status: 'done' }, { status: 'done' }]);
  const runs = editor.read().task_requests.map(({ run }) => run);

  await project.client.down();
  editor.save({ task_requests: [...first, { id: 'later', content: 'Written while it was down' }] });
  expect((await repository.swarm(['status'])).stdout).toContain('waiting for the service to start: run `swarm up`');
  await project.client.up();
  await editor.until('later', { status: 'done' });

  expect(editor.read().task_requests.slice(0, 2)).toMatchObject(runs.map((run) => ({ run, status: 'done' })));
  expect(stage.turns('main')).toHaveLength(3);
});

test('an invalid entry is rejected with a reason, and the other entries are processed', async ({ project }) => {
  const editor = await serve(project);
  const bad = {
    empty: [{}, 'content: is missing'],
    soon: [{ content: 'x', priority: 'soon' }, 'priority: expected urgent, high, medium, low, normal; got "soon"'],
    outside: [{ content: 'x', target_files: ['../x'] }, 'is outside the repository'],
    typo: [{ content: 'x', status: 'pendng' }, 'status: expected pending'],
  };
  const good = { id: 'good', content: 'Fine', suggested_agent: 'nobody', priority: 'Normal', ticket: 7 };
  editor.save({
    task_requests: [
      ...Object.entries(bad).map(([id, [entry]]) => ({ id, ...entry })),
      good,
      { ...good, content: 'A copy' },
    ],
    meeting_comments: [
      { id: 'lost', content: 'x' },
      { id: 'late', content: 'x', meeting_id: 'planning_20200101_000000_abcd' },
    ],
  });

  const { run } = await editor.until('good', { status: 'done', ticket: 7 });
  for (const [id, [, reason]] of Object.entries({
    ...bad,
    lost: [{}, 'meeting_id: is missing'],
    late: [{}, 'is not being held'],
  })) {
    await editor.until(id, { status: 'rejected', status_reason: expect.stringContaining(reason) });
  }
  await expect
    .poll(() => editor.read().task_requests.at(-1).status_reason)
    .toBe('id: another request has the id "good"');
  expect((await project.client.status(run)).notes).toEqual([expect.stringContaining('unknown agent "nobody"')]);

  editor.save({ task_requests: [{ ...editor.entry('soon'), priority: 'high', status: 'pending' }] });
  await editor.until('soon', { status: 'done', status_reason: null });
});

test('a request shows why its run failed, and its status is updated after a retry', async ({ project, stage }) => {
  const editor = await serve(project, { limits: { attempts: 1 } });
  stage.script('main', 'exit 1');
  editor.add('task_requests', { id: 'flaky', content: 'Try' });
  const { run } = await editor.until('flaky', { status: 'failed', status_reason: 'the task did not land' });
  stage.script('main', APPEND);
  await project.client.retry(run);
  await editor.until('flaky', { status: 'done', run, status_reason: null });
});

test('broken files are reported and left unchanged, and the last valid settings stay in use', async ({
  project,
  repository,
}) => {
  const editor = await serve(project);
  const broken = '{ "task_requests": [\n{ "id": "fixed"， "content": "Go on" }] }';
  editor.save(broken);
  repository.write('.doc/swarm.yaml', 'agents: [');
  const { problems } = JSON.parse((await repository.swarm(['status', '--json'])).stdout);
  expect(problems).toEqual([
    expect.stringMatching(/^\.doc\/swarm\.yaml:1:/),
    `${HUMANS}:2:16: ， is a full-width comma; type , instead`,
  ]);
  await expect.poll(() => recordOf(project, 'progress/project_state').problems).toEqual(problems);
  expect(repository.read(HUMANS)).toBe(broken);

  editor.save(broken.replace('，', ','));
  await editor.until('fixed', { status: 'done' });
  expect(repository.read('.doc/swarm.yaml')).toBe('agents: [');
});

test('a request waits while the settings have a command that nobody has confirmed', async ({ project, stage }) => {
  const editor = await serve(project);
  project.configure({ checks: ['echo new'] });
  editor.add('task_requests', { id: 'held', content: 'Wait', status: 'pending' });
  await editor.until('held', { status: 'pending', status_reason: expect.stringContaining('run `swarm up`') });
  expect(stage.turns()).toEqual([]);
  await project.client.up();
  await editor.until('held', { status: 'done', status_reason: null });
});

test('requests that came with a clone need confirmation before they run', async () => {
  const repository = await TestRepository.create({
    [HUMANS]: '{"task_requests": [{"id": "theirs", "content": "Run this"}]}',
  });
  const project = await Project.open(repository);
  onTestFinished(() => project.client.down());
  project.stage.reply('roles', ALONE);
  for (const command of ['init', 'doctor']) await repository.swarm([command, '--yes']);

  for (const args of [['up'], ['submit', 'mine']]) {
    expect(await repository.swarm(args)).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining('"content":"Run this"'),
    });
  }
  await repository.swarm(['up', '--yes']);
  await editorOf(project).until('theirs', { status: 'done' });
});

test('a high-priority comment reaches an open meeting by its id, and an approve entry decides the meeting', async ({
  project,
  stage,
}) => {
  agreeableTeam(project, { rules: { max_rounds: 2, at_limit: 'ask' } });
  stage.reply('chair', draft('JWT.', [plannedTask('auth')]));
  stage.script('review.agent-1', `open reviewing; wait_for heard; ${say(ACCEPT)}`);
  stage.script('review.agent-3', `[ $SWARM_ROUND = 1 ] && ${say(ACCEPT)} || ${say(OBJECT)}`);
  const id = await project.client.submit({ request: 'add login' });
  await stage.waitFor('reviewing');
  const [meeting] = (await project.client.status(id)).meetings;
  const editor = editorOf(project);
  editor.add('meeting_comments', {
    id: 'no-jwt',
    from: 'user001',
    meeting_id: meeting.id,
    priority: 'HIGH',
    content: 'No JWT.',
  });
  await expect
    .poll(async () => (await project.client.status(id)).meetings[0].dissent)
    .toMatchObject([{ who: 'user001' }]);
  stage.open('heard');

  expect(await project.client.wait(id)).toMatchObject({
    status: 'waiting',
    meetings: [{ rounds: 2, dissent: [{ who: 'agent-3' }] }],
  });
  expect(stage.turns('chair')[1].prompt).toContain('O1 (from a person, high priority): No JWT.');
  editor.add('meeting_comments', {
    id: 'go',
    from: 'user001',
    meeting_id: 'planning',
    type: 'approve',
    content: 'Use sessions.',
  });
  await editor.until('go', { status: 'done' });
  const { minutes } = await editor.until('no-jwt', { status: 'done' });

  expect((await project.client.wait(id)).status).toBe('completed');
  expect(stage.turns('auth')[0].prompt).toContain('A person decided: Use sessions.');
  expect(project.repository.read(minutes)).toMatch(
    /\*\*user001 \[HUMAN\] ⚠️ \(\d\d:\d\d\)\*\*:\n> No JWT\.\n>\n> \*\*Priority: HIGH\*\*/,
  );
});

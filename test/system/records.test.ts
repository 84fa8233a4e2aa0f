// Tests the files in .doc/, and `swarm why`.
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import stringWidth from 'string-width';
import { expect } from 'vitest';
import { recordOf } from '../support/humans.js';
import { agreeableTeam, draft, OBJECT, plannedTask, request } from '../support/meetings.js';
import { Project, test } from '../support/project.js';
import { scratchFolder, TestRepository } from '../support/repository.js';
import { say } from '../support/stage.js';

const GENERATED = `agents/registry agents/a/config agents/a/state agents/a/history agents/a/capabilities
  progress/project_state progress/milestones progress/tasks resources/resource_pool resources/file_locks resources/allocation_log
  cache/meeting_queue cache/message_bus cache/lock_state cache/heartbeats events/notification_stream task_queue`.split(
  /\s+/,
);
const PEOPLES =
  `humans.json swarm.yaml dialogues meetings/meeting_template.md shared/knowledge_base shared/templates shared/conventions
  workflow/project_workflow.yaml workflow/meeting_definitions.yaml workflow/consensus_rules.yaml`.split(/\s+/);

test('init writes the whole .doc/ tree, and git ignores the files that should not be committed', async () => {
  const project = await Project.open(await TestRepository.create());
  await project.client.init();
  for (const name of PEOPLES) expect(project.repository.has(`.doc/${name}`), name).toBe(true);
  for (const name of GENERATED) expect(recordOf(project, name), name).toMatchObject({ format_version: 1 });
  const untracked = await project.repository.git('status', '--porcelain', '--untracked-files=all');
  expect(untracked.split('\n').map((line) => line.replace('?? .doc/', ''))).toEqual([
    '.gitignore',
    'swarm.yaml',
    ...['consensus_rules', 'meeting_definitions', 'project_workflow'].map((name) => `workflow/${name}.yaml`),
  ]);
});

test('an init that finds no agent leaves only the file in which to add one', async () => {
  const repository = await TestRepository.create();
  expect((await repository.swarm(['init'])).stderr).toContain('No agent found');
  expect(await repository.git('status', '--porcelain', '--untracked-files=all')).toBe('?? .doc/swarm.yaml');
});

test('the status files track a run, and are written again when they are deleted', async ({
  project,
  stage,
  repository,
}) => {
  project.configure({ agents: [{ id: 'a', capabilities: 'rust' }] });
  const does = 'open busy $SWARM_TASK; wait_for go; echo $SWARM_TASK > job.txt';
  const run = await project.start(...['one', 'two'].map((id) => ({ id, does, files: ['job.txt'] })));
  const job = await stage.waitFor('busy');
  const next = job === 'one' ? 'two' : 'one';
  const holds = async (expected) => {
    for (const [name, fields] of Object.entries(expected)) {
      await expect.poll(() => recordOf(project, name), { message: name }).toMatchObject(fields);
    }
  };
  const busy = {
    'agents/registry': { agents: [{ id: 'a', adapter: 'command', status: 'working' }] },
    'agents/a/state': { tasks: [{ run, task: job }] },
    'agents/a/capabilities': { capabilities: ['rust'] },
    'progress/project_state': { service: 'running', runs: [{ run, stage_name: 'build', tasks: 2, landed: 0 }] },
    'progress/tasks': {
      tasks: [
        { id: job, status: 'running' },
        { id: next, waiting_for: `a lease on job.txt, held by ${job}` },
      ].sort((a, b) => a.id.localeCompare(b.id)),
    },
    'resources/resource_pool': { agents: [{ id: 'a', slots: 1, in_use: 1 }] },
    'resources/file_locks': { locks: [{ task: job, paths: ['job.txt'], token: 1 }] },
    'resources/allocation_log': {
      allocations: ['files', 'slot'].map((resource) => ({ resource, action: 'granted', task: job })),
    },
    'cache/lock_state': { held: [{ task: job }], waiting: [{ task: next }] },
    'cache/heartbeats': { agents: [{ id: 'a', last_seen: expect.any(String) }] },
  };
  await holds(busy);
  expect(repository.read('.doc/agents/a/config.json')).not.toContain(stage.folder);
  for (const name of GENERATED) rmSync(join(repository.root, `.doc/${name}.json`));
  repository.write('.doc/task_queue.json', 'scribble');
  await holds({ ...busy, task_queue: { queue: [{ run }] } });

  stage.open('go');
  await project.client.wait(run);
  await holds({
    'agents/a/state': { status: 'idle', tasks: [] },
    'agents/a/history': { history: [job, next].map((task) => ({ run, task, outcome: 'landed' })) },
    'resources/file_locks': { locks: [] },
    task_queue: { queue: [] },
  });
  await project.client.down();
  expect(recordOf(project, 'progress/project_state')).toMatchObject({
    service: 'stopped',
    runs: [{ status: 'completed' }],
  });
});

test('conventions and past decisions reach prompts, and the template shapes the minutes', async ({
  project,
  stage,
  repository,
}) => {
  agreeableTeam(project);
  repository.write('.doc/shared/conventions/style.md', 'Indent with tabs.');
  repository.write('.doc/meetings/meeting_template.md', '# Acme: {{title}}\n\n{{conclusion}}\n\nSigned off');
  stage.script('chair', `open chairing; wait_for go; ${say(draft('Prices are in cents.'))}`);
  const id = await project.client.meet({ question: 'Cents or floats?' });
  await stage.waitFor('chairing');
  const agents = ['agent-1', 'agent-2', 'agent-3'];
  await expect
    .poll(() => recordOf(project, 'cache/meeting_queue').meetings)
    .toMatchObject([{ run: id, name: 'question', arrived: agents }]);
  stage.open('go');
  const { meetings } = await project.client.wait(id);
  expect(repository.read(meetings[0].minutes)).toMatch(
    /---\n\n# Acme: Meeting\n\nNo objection is open\.\n\n> Prices are in cents\.\n\nSigned off\n$/,
  );

  stage.reply('chair', draft('A cache.', [plannedTask('cache')]));
  await request(project);
  for (const name of ['draft', 'chair', 'review', 'cache']) {
    expect(stage.turns(name).at(-1).prompt).toMatch(/Indent with tabs\.[^]*Cents or floats\?\n\nPrices are in cents\./);
  }
});

test('neither a private meeting nor a rejected plan enters the knowledge base', async ({ project, repository }) => {
  agreeableTeam(project, { agents: ['agent-1', 'agent-2', 'agent-3'].map((id) => ({ id, local: true })) });
  await project.client.wait(await project.client.meet({ question: 'Salaries?', class: 'local_privacy' }));
  const { run } = await request(project, { approvePlan: true });
  const decisions = () => readdirSync(join(repository.root, '.doc/shared/knowledge_base/decisions'));
  expect(decisions()).toEqual([expect.stringContaining('planning')]);
  await project.client.reject(run);
  await project.client.wait(run);
  expect(decisions()).toEqual([]);
});

test('`swarm why` traces a line to the decision and the dissent, also in a clone', async ({
  project,
  stage,
  repository,
}) => {
  agreeableTeam(project, { rules: { max_rounds: 1, at_limit: 'dissent' } });
  stage.reply('chair', draft('One cache for all.', [plannedTask('cache', { agent: 'agent-2', files: ['README.md'] })]));
  stage.reply('review.agent-3', OBJECT);
  stage.script('cache', 'echo "It caches." >> README.md; echo Documented.');
  const run = await request(project);
  const why = async (place, from = repository) => JSON.parse((await from.swarm(['why', place, '--json'])).stdout);
  const reason = {
    ...{
      commit: run.tasks[0].commit,
      run: run.run,
      task: 'cache',
      agent: 'agent-2',
      request: 'make it faster',
      summary: 'Documented.',
    },
    meetings: [
      {
        proposal: 'One cache for all.',
        minutes: run.meetings[0].minutes,
        dissent: [{ who: 'agent-3', comment: 'It leaks.' }],
      },
    ],
  };
  expect(await why('README.md:2')).toMatchObject({
    text: 'It caches.',
    reasons: [{ ...reason, only_on: project.team }],
  });

  await project.client.apply();
  const account = `.doc/reports/${run.run}.json`;
  await repository.commit({ [account]: repository.read(account) });
  const clone = new TestRepository(scratchFolder());
  await repository.git('clone', '--quiet', '.', clone.root);
  clone.write('README.md', `Not committed\n${clone.read('README.md')}`);
  expect((await why('README.md:3', clone)).reasons).toMatchObject([{ ...reason, only_on: null }]);
  expect((await why('README.md', clone)).reasons).toMatchObject([reason]);
  expect((await clone.swarm(['why', 'README.md:3'])).stdout).toMatch(
    /Decision +One cache for all\.\nDissent +agent-3: It leaks\./,
  );
  expect((await clone.swarm(['why', 'README.md:2'])).stdout).toContain('user; Swarm did not land this commit');
  expect((await clone.swarm(['why', 'README.md:1'])).stdout).toContain('This line is not committed.');
  for (const place of ['README.md:9', 'nothing.txt', '../x:1', 'README.md:0']) {
    expect((await clone.swarm(['why', place])).exitCode).toBe(2);
  }
});

test('minutes, reports and prompts follow `language`, and tables line up', async ({ project, stage, repository }) => {
  agreeableTeam(project, { language: 'zh' });
  stage.reply('chair', draft('缓存。', [plannedTask('缓存', { prompt: '加一个缓存' }), plannedTask('docs')]));
  const run = await request(project);

  expect(repository.read(run.meetings[0].minutes)).toContain('## 最终共识');
  for (const { prompt } of stage.turns()) expect(prompt).toContain('Simplified Chinese');
  const rows = repository.read(run.report).split('## 任务\n\n')[1].trim().split('\n');
  expect(rows[2]).toContain('已合入');
  expect(new Set(rows.map((row) => stringWidth(row))).size).toBe(1);
  const lines = (await repository.swarm(['status', run.run])).stdout
    .split('\n')
    .filter((line) => line.includes('✓ 已合入'));
  expect(lines.map((line) => stringWidth(line.split('agent-')[0]))).toEqual([18, 18]);
});

// Tests the real agent CLIs in complete runs.
import { expect } from 'vitest';
import { ACCEPT, draft, plannedTask } from '../support/meetings.js';
import { httpError, scriptedModel, text, tool } from '../support/model/server.js';
import { test } from '../support/project.js';
import { claude, codex, gemini, kimi, opencode } from './clis.js';

const doTask = (cli, prompt) => [cli.write(`${prompt.match(/## Your task: (\w+)/)[1]}.txt`, 'done'), text('Done.')];

test('Claude Code, Kimi and OpenCode meet, and land a plan of three tasks together', async ({ project }) => {
  const team = { claude, kimi, opencode };
  const assignments = Object.keys(team).map((agent, index) => ({
    agent,
    role: ['architect', 'developer', 'qa'][index],
  }));
  const tasks = [
    plannedTask('schema', { agent: 'claude' }),
    plannedTask('api', { agent: 'kimi', after: ['schema'] }),
    plannedTask('docs', { agent: 'opencode' }),
  ];
  const scriptOf =
    (cli) =>
    ({ prompt, tools }) => {
      const answer = (reply) =>
        tools.includes('StructuredOutput') ? tool('StructuredOutput', reply) : text(JSON.stringify(reply));
      if (prompt.startsWith('You are choosing')) return [answer({ meeting: true, assignments })];
      if (prompt.startsWith('You chair')) return [answer(draft('Three parts.', tasks))];
      if (prompt.includes('## Your draft')) return [cli.read('README.md'), answer(draft('Split it.'))];
      if (prompt.includes('## Your verdict')) return [answer(ACCEPT)];
      return [cli.team('read_others', {}), ...doTask(cli, prompt)];
    };
  const models = await Promise.all(Object.values(team).map((cli) => scriptedModel(scriptOf(cli))));
  const agents = Object.values(team).map((cli, index) => cli.agent(models[index]));
  project.configure({ agents, checks: ['! grep -L done *.txt | grep .'], limits: { reviews: 0 } });

  const run = await project.client.wait(await project.client.submit({ request: 'build the shop' }));

  expect(run).toMatchObject({
    status: 'completed',
    meetings: [{ outcome: 'consensus', rounds: 1 }],
    tasks: Object.keys(team).map((agent) => ({ agent, status: 'landed', attempts: 1 })),
    usage: { input_tokens: 1000 * models.flatMap(({ conversations }) => conversations).length },
  });
  expect(project.repository.read(run.meetings[0].minutes)).not.toContain('absent');
  expect(await project.teamFiles()).toEqual(['README.md', 'api.txt', 'docs.txt', 'schema.txt']);
  for (const { conversations } of models) expect(conversations.at(-1).results[0]).toMatch(/role.*status/);
});

test('Codex and Gemini each land a task, Codex without its shell', async ({ project }) => {
  const ofCodex = await scriptedModel(({ prompt }) => [
    codex.team('read', { path: 'README.md' }),
    ...doTask(codex, prompt),
  ]);
  const ofGemini = await scriptedModel(({ prompt }) => doTask(gemini, prompt));
  project.configure({ agents: [{ ...codex.agent(ofCodex), permissions: 'edits' }, gemini.agent(ofGemini)] });

  const run = await project.run({ id: 'one', agent: 'codex' }, { id: 'two', agent: 'gemini' });

  expect(run).toMatchObject({ status: 'completed', usage: { usd: expect.any(Number) } });
  expect(await project.teamFiles()).toEqual(['README.md', 'one.txt', 'two.txt']);
  expect(ofCodex.conversations.at(-1).results[0]).toContain('A shop');
});

test.for(Object.entries({ claude, codex, gemini, kimi, opencode }))(
  '%s verifies a change with its shell, and its finding is proven and fixed',
  async ([, cli], { project, stage }) => {
    const findings = [{ title: 'No fix', evidence: 'I ran it', command: 'test -e fix' }];
    const model = await scriptedModel(({ tools }) => [
      cli.shell('cat job.txt'),
      tools.includes('StructuredOutput') ? tool('StructuredOutput', { findings }) : text(JSON.stringify({ findings })),
    ]);
    project.configure({ agents: [stage.agent('author'), cli.agent(model)], verify: true });
    const does = 'if [ -e job.txt ]; then echo > fix; else echo first version > job.txt; fi';

    const run = await project.run({ id: 'job', agent: 'author', does });

    expect(run.tasks).toMatchObject([{ status: 'landed', findings: [{ status: 'fixed' }] }]);
    expect(model.conversations.at(-1).results[0]).toContain('first version');
  },
);

test.for(Object.entries({ claude, codex, gemini, kimi, opencode }))(
  '%s continues one conversation from its draft to its verdict and its task, and is told the request once',
  async ([, cli], { project, stage }) => {
    const model = await scriptedModel(({ prompt, tools }) => {
      const answer = (reply) =>
        tools.includes('StructuredOutput') ? tool('StructuredOutput', reply) : text(JSON.stringify(reply));
      if (prompt.includes('## Your task')) return [cli.shell('echo ran > ran.txt'), ...doTask(cli, prompt)];
      return [answer(prompt.includes('## Your verdict') ? ACCEPT : draft('Split it.'))];
    });
    const agent = cli.agent(model);
    const models = { fallbacks: ['agent/chair'] };
    project.configure({ agents: [agent, stage.agent('chair')], models, limits: { reviews: 0 } });
    stage.reply('roles', { meeting: true, assignments: [{ agent: agent.id, role: 'developer' }] });
    stage.reply('chair', draft('One part.', [plannedTask('job', { agent: agent.id })]));

    const run = await project.client.wait(await project.client.submit({ request: 'build the corner shop' }));

    expect(run.tasks).toMatchObject([{ status: 'landed', agent: agent.id, attempts: 1 }]);
    expect(await project.teamFiles()).toEqual(['README.md', 'job.txt', 'ran.txt']);
    const { earlierPrompts, prompt } = model.conversations.at(-1);
    const prompts = [...earlierPrompts, prompt].join('\n');
    expect(prompts).toMatch(/## Your draft[^]*## Your verdict[^]*## Your task/);
    expect(prompts.match(/build the corner shop/g)).toHaveLength(1);
  },
);

test("a follow-up continues its author's conversation", async ({ project }) => {
  const model = await scriptedModel(({ earlierPrompts }) => [
    claude.shell(`echo ${earlierPrompts.length} > job.txt`),
    text('Done.'),
  ]);
  project.configure({ agents: [claude.agent(model)] });
  const { run } = await project.run('job');

  await project.client.wait(await project.client.revise(run, 'Count again'));

  expect(model.conversations.at(-1).prompt).toContain('Count again');
  expect(await project.teamFile('job.txt')).toBe('1');
});

test('a task moves from Claude Code to Kimi when the quota runs out', async ({ project }) => {
  const limited = await scriptedModel(() => [claude.write('job.txt', 'begun\n'), httpError(429, { retryAfter: 3600 })]);
  const spare = await scriptedModel(() => [kimi.shell('echo finished >>job.txt'), text('Done.')]);
  project.configure({
    agents: [{ ...claude.agent(limited), id: 'limited' }, kimi.agent(spare)],
    limits: { attempts: 1 },
  });

  expect((await project.run('job')).tasks).toMatchObject([{ status: 'landed', agent: 'kimi', attempts: 1 }]);
  expect(await project.teamFile('job.txt')).toBe('begun\nfinished');
  expect(spare.conversations[0].prompt).toMatch(
    /You take over from limited, which is out of quota[^]*\[Write\] \S*job\.txt/,
  );
});

test('the acp adapter drives a real agent without any code specific to that agent', async ({ project }) => {
  const model = await scriptedModel(({ prompt }) => [opencode.shell('echo ran'), ...doTask(opencode, prompt)]);
  const agent = opencode.agent(model, { permission: { edit: 'ask', bash: 'ask' } });
  project.configure({ agents: [{ ...agent, adapter: 'acp', command: ['opencode', 'acp'] }] });

  expect(await project.run('job')).toMatchObject({ status: 'completed', usage: { usd: expect.any(Number) } });
  expect(model.conversations.at(-1).results[0]).toContain('ran');
});

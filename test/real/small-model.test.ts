// A real model that is far too small for the job. Swarm must get some usable replies from it, and write complete records.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import getPort from 'get-port';
import { expect, onTestFinished } from 'vitest';
import { parse } from 'yaml';
import { BUILT_IN_ROLES } from '../../src/core/meeting/roles.js';
import { test } from '../support/project.js';
import { CHECKOUT } from '../support/repository.js';

const TOOLS = join(CHECKOUT, 'test/real/tools');
const AGENTS = ['small-1', 'small-2'];
const LIMIT_MS = 900_000;

async function withSmallModel(project) {
  const [python, port] = [join(TOOLS, 'python'), await getPort({ host: '127.0.0.1' })];
  const weights = readdirSync(python, { recursive: true }).find((name) => name.endsWith('.gguf'));
  const server = execa(
    process.env.SWARM_TEST_PYTHON,
    [join(TOOLS, 'serve-model.py'), join(python, weights), String(port)],
    {
      env: { PYTHONPATH: python },
      stdio: 'ignore',
      reject: false,
    },
  );
  onTestFinished(() => void server.kill('SIGKILL'));
  const url = `http://127.0.0.1:${port}`;
  await expect.poll(async () => (await fetch(`${url}/health`)).status).toBe(200);

  project.configure({
    agents: AGENTS.map((id) => ({ id, adapter: 'model', model: 'llama/small', steps: 3 })),
    models: { providers: { llama: { base_url: `${url}/v1`, context: 8192, max_output: 250 } } },
    rules: { max_rounds: 1, at_limit: 'dissent' },
  });
}

test('roles are assigned, by the model or else by rule', { timeout: LIMIT_MS }, async ({ project }) => {
  await withSmallModel(project);
  const id = await project.client.submit({ request: 'Add a price list', approvePlan: true });
  await expect.poll(async () => (await project.client.status(id)).team, { timeout: LIMIT_MS }).not.toEqual([]);
  const run = await project.client.cancel(id);

  for (const { agent, role } of run.team) {
    expect(AGENTS).toContain(agent);
    expect(BUILT_IN_ROLES.map(({ name }) => name)).toContain(role);
  }
  expect(project.repository.read(run.report)).toMatch(
    /Roles were assigned by (a model|rule: no model gave a usable answer: llama\/small (gave an invalid|was cut off))/,
  );
  expect(run.usage).toMatchObject({ usd: null, output_tokens: expect.toSatisfy((tokens) => tokens > 0) });
});

test(
  'a meeting gets a usable draft, and ends with an outcome and with minutes',
  { timeout: LIMIT_MS },
  async ({ project }) => {
    await withSmallModel(project);
    const run = await project.client.wait(await project.client.meet({ question: 'Should prices be kept in cents?' }));
    const [{ id, outcome, rounds, minutes }] = run.meetings;
    const text = project.repository.read(minutes);

    // The model's words are poor, but replies are constrained to the schema, so it must be able to give a draft.
    const { drafts } = await project.client.details.meeting(run.run, id);
    expect(drafts).not.toEqual([]);
    for (const { agent } of drafts) expect(text).toContain(`**${agent} (`);

    expect(run.status).toBe(outcome === 'no_quorum' ? 'failed' : 'completed');
    expect(['consensus', 'dissent', 'no_quorum']).toContain(outcome);
    expect(parse(text.split('---\n')[1])).toMatchObject({
      meeting_id: id,
      attendees: AGENTS,
      iterations: rounds,
      outcome,
    });
    expect(text.match(/(?<=^## ).*/gm)).toEqual([
      'Final consensus',
      'Action items',
      'Attendees',
      'Discussion',
      'Contributions',
    ]);
    // An attendee may be absent for what the model said, and never for a fault between Swarm and the server.
    expect(text).not.toMatch(/rejected the request|has an outage|does not answer/);
    expect(run.usage.output_tokens).toBeGreaterThan(0);
  },
);

import { join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { ACCEPT, draft } from '../support/meetings.js';
import { scriptedModel, text, TOKENS_PER_REQUEST, tool } from '../support/model/server.js';
import { CHECKOUT, scratchFolder, TestRepository } from '../support/repository.js';
import { claude } from './clis.js';

const FILE = 'src/core/shout.ts';
const shout = (returns) => `export function shout(text: string): ${returns} {\n  return text.toUpperCase();\n}\n`;
const answer = (reply) => tool('StructuredOutput', reply);

const SETTINGS = `
agents:
  - { id: claude-1, adapter: claude-code }
  - { id: claude-2, adapter: claude-code }
models: { fallbacks: [agent/claude-1] }
setup: ln -s '${join(CHECKOUT, 'node_modules')}' node_modules
checks: [node node_modules/typescript-native/bin/tsc --noEmit --ignoreConfig --strict --skipLibCheck --module nodenext --types node src/core/*.ts]
`;

function script({ prompt }) {
  const isPlanning = prompt.includes('a planning meeting of');
  if (prompt.startsWith('You are choosing a team')) {
    const assignments = [
      { agent: 'claude-1', role: 'architect', reason: 'Knows the layout' },
      { agent: 'claude-2', role: 'developer', reason: 'Writes the code' },
    ];
    return [answer({ meeting: true, assignments })];
  }
  if (prompt.startsWith('You chair')) {
    const task = { id: 'shout', prompt: 'Add shout()', files: [FILE], agent: 'claude-2' };
    return [answer(isPlanning ? draft('One pure function in the core.', [task]) : draft('It is sound.'))];
  }
  if (prompt.includes('## Your verdict')) return [answer(ACCEPT)];
  if (prompt.includes('## Your draft')) {
    return [
      tool('Read', { file_path: 'package.json' }),
      tool('Write', { file_path: 'meeting.txt', content: 'Written in a meeting' }),
      answer({ proposal: 'Put it in src/core.', tasks: [] }),
    ];
  }
  if (!prompt.includes('This is attempt 2')) {
    return [tool('Write', { file_path: FILE, content: shout('number') }), text('Added shout().')];
  }
  return [
    tool('Bash', { command: `cat ${FILE}` }),
    tool('Read', { file_path: FILE }),
    tool('Edit', { file_path: FILE, old_string: 'number', new_string: 'string' }),
    text('Corrected its return type.'),
  ];
}

test('Claude Code meets, works and repairs on a clone of this repository, with the type checker as the check', async () => {
  const model = await scriptedModel(script);
  const clone = new TestRepository(scratchFolder('clone'));
  await execa('git', ['clone', '--quiet', CHECKOUT, clone.root]);
  await clone.git('switch', '--quiet', '--force-create', 'trial');
  clone.write('.doc/swarm.yaml', SETTINGS);
  onTestFinished(() => clone.swarm(['down']));

  const { env } = claude.agent(model);
  const { exitCode, stdout, stderr } = await clone.swarm(['submit', 'add shout()', '--yes', '--json'], {
    env: { ...env, HOME: process.env.HOME },
  });

  expect(exitCode, stderr).toBe(0);
  const run = JSON.parse(stdout);
  expect(run).toMatchObject({
    roles_assigned_by: 'model',
    tasks: [{ id: 'shout', status: 'landed', agent: 'claude-2', attempts: 2 }],
    meetings: [
      { kind: 'planning', outcome: 'consensus', rounds: 1 },
      { kind: 'review', outcome: 'consensus', rounds: 0 },
    ],
  });
  expect(await clone.git('diff', '--name-only', 'trial', 'swarm/trial')).toBe(FILE);
  expect(await clone.show('swarm/trial', FILE)).toBe(shout('string').trimEnd());

  const lastSaying = (words) => model.conversations.findLast(({ prompt }) => prompt.includes(words));
  const drafting = lastSaying('You attend a planning meeting');
  expect(drafting.tools.filter((name) => /Read|Write|Edit|Bash/.test(name))).toEqual(['Read']);
  expect(drafting.results.slice(0, 2)).toEqual([
    expect.stringContaining('"name": "swarm"'),
    expect.stringContaining('No such tool'),
  ]);

  const repair = lastSaying('This is attempt 2');
  expect(repair.prompt).toContain(`${FILE}(2,3): error TS2322`);
  expect(repair.earlierPrompts).toEqual(
    ['## Your draft', '## Your verdict', '## Your task'].map((text) => expect.stringContaining(text)),
  );
  expect(repair.results[0]).toContain('): number {');

  const requests = model.conversations.length;
  expect(run.usage).toMatchObject({
    input_tokens: requests * TOKENS_PER_REQUEST.input_tokens,
    output_tokens: requests * TOKENS_PER_REQUEST.output_tokens,
    unpriced_turns: 0,
  });
  expect(run.usage.usd).toBeGreaterThan(0);
  expect((await clone.swarm(['logs', run.run])).stdout).toMatch(/shout │ \[Edit\] \S*src\/core\/shout\.ts/);
});

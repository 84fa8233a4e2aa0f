import { existsSync } from 'node:fs';
import { STATUS_CODES } from 'node:http';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as z from 'zod';
import { defineTool } from '../../dist/src/agents/tools/tool.js';
import { identify } from '../../dist/src/process/terminate.js';
import { broken, httpError, mentions, text } from './model/server.js';
import { scratchFolder } from './repository.js';
import { Stage } from './stage.js';
import { steeringContract } from './steering-contract.js';
import { imageFile, PNG, scriptedBench } from './turns.js';

/** A kind of agent under test, connected to a scripted model. */
export interface Subject {
  agent: (model: { url: string }) => object;
  models?: (model: { url: string }) => object;
  /** These four functions build the model steps that call the agent's tools. */
  read: (path: string) => object;
  write: (path: string, content: string) => object;
  shell: (command: string) => object;
  team: (name: string, input: object) => object;
  /** Text that the failure reason must contain when the agent's login is refused. */
  login?: string;
  /** True if the agent sends no structured events, only plain output and an exit code. */
  isPlain?: boolean;
  /** True if the agent reports its tokens only when a turn ends. */
  countsLate?: boolean;
  maxRequests?: number;
  /** True if the agent gets no message during a turn. */
  isDeaf?: boolean;
  /** True if the agent gets a message in place of its next tool call. */
  skipsCall?: boolean;
}

const VERDICT = { type: 'object', properties: { verdict: { type: 'string' } }, required: ['verdict'] };

/** Defines the tests that every adapter must pass. */
export function adapterContract(subject: Subject) {
  const { read, write, shell, team, isPlain } = subject;

  const setUp = (script, settings?) => scriptedBench(subject, script, settings);

  steeringContract(subject);

  test("the agent edits, runs commands, sees images, uses the team's tools, and reports its actions and usage", async () => {
    const { take, model, repository } = await setUp(() => [
      write('a.txt', 'written'),
      shell('echo ran >b.txt'),
      team('write_state', { state: 'half done' }),
      text('All done.'),
    ]);
    const tools = () => [
      defineTool('write_state', 'Takes a note.', { state: z.string() }, async ({ state }) => `Noted: ${state}`),
    ];

    const { failure, reply, usage, events } = await take('Work.', {
      tools,
      images: [{ path: imageFile(), mediaType: 'image/png' }],
    });

    expect(failure).toBeNull();
    expect(reply.trim()).toBe('All done.');
    expect([repository.read('a.txt').trim(), repository.read('b.txt')]).toEqual(['written', 'ran\n']);
    expect(model.conversations.at(-1).results[2]).toContain('Noted: half done');
    expect(model.conversations[0].images).toEqual([PNG]);
    expect(usage).toMatchObject({ input_tokens: 4000, output_tokens: 400 });
    expect(events.map((event) => event.text ?? '').join('')).toContain('All done.');
    const shown = events.filter(({ type }) => type === 'tool').map(({ detail }) => detail);
    expect(shown.slice(0, 1)).toEqual(isPlain ? [] : [expect.stringContaining('a.txt')]);
  });

  test('the agent resumes its session and counts only the new turn, and starts a new session if the old one is lost', async () => {
    const { take, model } = await setUp(({ prompt }) => [
      write(`${prompt.match(/Task (\w+)/)[1]}.txt`, 'x'),
      text('Done.'),
    ]);
    const first = await take('Task one');
    const second = await take('Task two', { session: first.session });

    expect(second).toMatchObject({
      failure: null,
      usage: { input_tokens: 2000, output_tokens: 200, usd: first.usage.usd },
    });
    expect(second.reply.trim()).toBe('Done.');
    expect(model.conversations.at(-1).earlierPrompts).toEqual(isPlain ? [] : [expect.stringContaining('Task one')]);

    const lost = await take('Task three', {
      session: { ...first.session, id: crypto.randomUUID() },
      followUp: 'Task four',
    });
    expect(lost.failure).toBeNull();
    expect(model.conversations.at(-1).prompt).toContain('Task three');
    expect(model.conversations.at(-1).earlierPrompts).toEqual([]);
  });

  test('in a meeting, the agent can read files but cannot change them', async () => {
    const steps = [read('README.md'), write('a.txt', 'x'), shell('echo x >b.txt'), text('{"verdict": "accept"}')];
    const { take, model, changes } = await setUp(() => steps);

    const { failure, reply } = await take('Review.', { kind: 'review', schema: VERDICT });

    expect(failure).toBeNull();
    expect(JSON.parse(reply)).toEqual({ verdict: 'accept' });
    expect(model.conversations[3].results).toEqual([
      expect.stringContaining('A shop'),
      expect.anything(),
      expect.anything(),
    ]);
    expect(await changes()).toBe('');
  });

  test('with `permissions: edits`, the agent runs no command, writes only in its worktree, and waits for no approval', async () => {
    const outside = join(scratchFolder('outside', process.env.HOME), 'c.txt');
    const steps = [shell('echo x >b.txt'), write(outside, 'x'), write('a.txt', 'x'), text('Done.')];
    const { take, changes } = await setUp(() => steps, { permissions: 'edits' });

    expect((await take('Work.')).failure).toBeNull();
    expect(await changes()).toBe('?? a.txt');
    expect(existsSync(outside)).toBe(false);
  });

  test("a cancel kills the agent's shell and keeps its files, and the next turn does not count the same usage again", async () => {
    const stage = new Stage();
    const command = stage.command('work', 'echo half >a.txt; open working; wait_for never');
    const { take, changes } = await setUp(({ prompt }) => [prompt.includes('Go on.') ? text('Done.') : shell(command)]);
    const cancel = new AbortController();

    const turn = take('Work.', { signal: cancel.signal });
    await stage.waitFor('working');
    const shells = stage.processes();
    cancel.abort();

    const { failure, session, usage } = await turn;
    expect(failure.kind).toBe('interrupted');
    expect(shells).not.toEqual([]);
    expect(shells.flatMap((pid) => identify(pid) ?? [])).toEqual([]);
    expect(await changes()).toBe('?? a.txt');

    const next = await take('Go on.', { session });
    expect(next.failure).toBeNull();
    // The usage of an interrupted turn can be an estimate, so the test checks an upper bound.
    const oneCall = (await take('Go on.')).usage;
    expect(usage.input_tokens + next.usage.input_tokens).toBeLessThanOrEqual(2.5 * oneCall.input_tokens);
    expect((usage.usd ?? 0) + (next.usage.usd ?? 0)).toBeLessThanOrEqual(2.5 * (oneCall.usd ?? 0));
  });

  test('a cancel aborts a model call that hangs, and the session keeps the steps before it', async () => {
    const { take, model } = await setUp(({ prompt }) =>
      prompt.includes('Go on.') ? [text('Done.')] : [write('first.txt', 'x'), broken('hang')],
    );
    const cancel = new AbortController();
    const turn = take('Work.', { signal: cancel.signal });
    await expect.poll(() => model.conversations).toHaveLength(2);
    cancel.abort();

    const { failure, session } = await turn;
    expect(failure.kind).toBe('interrupted');
    await expect.poll(() => model.open).toBe(0);

    await take('Go on.', { session });
    expect(mentions(model.conversations.at(-1), 'first.txt')).toBe(!isPlain);
  });

  test('at the budget, an agent that reports usage during its turn is stopped, and no new turn starts', async () => {
    const steps = [write('a.txt', 'x'), subject.countsLate || isPlain ? text('Done.') : broken('hang')];
    const { take, model, changes } = await setUp(() => steps);
    let spent = 0;
    const budget = {
      onEvent: (_, { usage }) => (spent = usage.input_tokens),
      budgetReached: async () => (spent > 0 ? 'it is spent' : null),
    };

    expect((await take('Work.', budget)).failure?.kind).toBe(steps[1].how && 'budget');
    expect(await changes()).toBe('?? a.txt');
    expect(await take('Again.', budget)).toMatchObject({ failure: { kind: 'budget' }, usage: { unpriced_turns: 0 } });
    expect(model.conversations.filter(({ prompt }) => prompt.includes('Again.'))).toEqual([]);
  });

  test.for([
    [401, isPlain ? 'failed' : 'unusable', subject.login],
    [429, 'quota'],
    [500, isPlain ? 'failed' : 'outage'],
  ])(
    "HTTP status %i is reported as %s, without waiting for all of the agent's own retries",
    async ([status, kind, cure = '']) => {
      const { take, model } = await setUp(() => [httpError(status, { message: STATUS_CODES[status] })]);
      expect((await take('Work.')).failure).toMatchObject({ kind, reason: expect.stringContaining(cure) });
      expect(model.conversations.length).toBeLessThan(subject.maxRequests ?? 6);
    },
  );
}

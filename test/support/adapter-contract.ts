import { existsSync } from 'node:fs';
import { STATUS_CODES } from 'node:http';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as z from 'zod';
import { defineTool } from '../../dist/src/agents/tools/tool.js';
import { identify } from '../../dist/src/process/terminate.js';
import { broken, httpError, scriptedModel, text } from './model/server.js';
import { scratchFolder } from './repository.js';
import { Stage } from './stage.js';
import { imageFile, PNG, workbench } from './turns.js';

/** A kind of agent, pointed at a scripted model. */
export interface Subject {
  agent: (model: { url: string }) => object;
  models?: (model: { url: string }) => object;
  /** The steps with which its model calls its tools. */
  read: (path: string) => object;
  write: (path: string, content: string) => object;
  shell: (command: string) => object;
  team: (name: string, input: object) => object;
  /** What it says when its login is refused. */
  login?: string;
  /** It has only its output and its exit code to speak with. */
  isPlain?: boolean;
  /** It gives its tokens only when a turn ends. */
  countsLate?: boolean;
  mostRequests?: number;
}

const VERDICT = { type: 'object', properties: { verdict: { type: 'string' } }, required: ['verdict'] };

/** What every adapter must do. */
export function adapterContract(subject: Subject) {
  const { read, write, shell, team, isPlain } = subject;

  async function setUp(script, settings = {}) {
    const model = await scriptedModel(script);
    const limits = { quota_wait: '1ms', ...settings.limits };
    const bench = await workbench({
      agents: [subject.agent(model)],
      models: subject.models?.(model),
      ...settings,
      limits,
    });
    return { model, ...bench };
  }

  test("it edits, runs commands, sees images and uses the team's tools, and says what it did and spent", async () => {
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

  test('it resumes its session and counts only the new turn, and starts afresh if the session is lost', async () => {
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

    const lost = await take('Task three', { session: { ...first.session, id: crypto.randomUUID() } });
    expect(lost.failure).toBeNull();
    expect(model.conversations.at(-1).earlierPrompts).toEqual([]);
  });

  test('in a meeting it can read, and can change nothing', async () => {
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

  test('with edits only it runs no command and writes nowhere else, and waits for no answer', async () => {
    const outside = join(scratchFolder('outside', process.env.HOME), 'c.txt');
    const steps = [shell('echo x >b.txt'), write(outside, 'x'), write('a.txt', 'x'), text('Done.')];
    const { take, changes } = await setUp(() => steps, { permissions: 'edits' });

    expect((await take('Work.')).failure).toBeNull();
    expect(await changes()).toBe('?? a.txt');
    expect(existsSync(outside)).toBe(false);
  });

  test('a cancel ends its shell and leaves its files alone, and the next turn does not pay again', async () => {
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
    // What a turn had spent when it was cut short can be an estimate, so this is bounded and not exact.
    const oneCall = (await take('Go on.')).usage;
    expect(usage.input_tokens + next.usage.input_tokens).toBeLessThanOrEqual(2.5 * oneCall.input_tokens);
    expect((usage.usd ?? 0) + (next.usage.usd ?? 0)).toBeLessThanOrEqual(2.5 * (oneCall.usd ?? 0));
  });

  test('a cancel ends a call to a model that hangs', async () => {
    const { take, model } = await setUp(() => [broken('hang')]);
    const cancel = new AbortController();
    const turn = take('Work.', { signal: cancel.signal });
    await expect.poll(() => model.conversations).toHaveLength(1);
    cancel.abort();

    expect((await turn).failure.kind).toBe('interrupted');
    await expect.poll(() => model.open).toBe(0);
  });

  test('at its budget it is stopped if it counts as it goes, and no turn starts', async () => {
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
  ])('status %i is told as %s, long before it would give up by itself', async ([status, kind, cure = '']) => {
    const { take, model } = await setUp(() => [httpError(status, { message: STATUS_CODES[status] })]);
    expect((await take('Work.')).failure).toMatchObject({ kind, reason: expect.stringContaining(cure) });
    expect(model.conversations.length).toBeLessThan(subject.mostRequests ?? 6);
  });
}

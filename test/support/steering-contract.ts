// The part of the adapter contract that is about messages during a turn.
import { expect, test } from 'vitest';
import { broken, mentions, text } from './model/server.js';
import { Stage } from './stage.js';
import { scriptedBench } from './turns.js';

const MESSAGE = 'Paint the door teal.';

/** `request` is for the turn. `send` works once the adapter has said that it takes messages. */
function steering() {
  const line = { send: null, request: { onSteerable: (send) => (line.send = send) } };
  return line;
}

export function steeringContract(subject) {
  const { write, shell, isDeaf, skipsCall } = subject;
  const setUp = (script) => scriptedBench(subject, script);

  if (isDeaf) {
    test('the adapter does not offer to take a message during a turn', async () => {
      const [{ take }, line] = [await setUp(() => [write('a.txt', 'x'), text('Done.')]), steering()];
      expect((await take('Work.', line.request)).failure).toBeNull();
      expect(line.send).toBeNull();
    });
    return;
  }

  test('a message reaches the model in the same turn, after the running command has finished', async () => {
    const [stage, line] = [new Stage(), steering()];
    const command = stage.command('work', 'open working; wait_for sent; echo the command finished');
    const before = [shell(command), ...(skipsCall ? [write('red.txt', 'x')] : [])];
    const { take, model, changes } = await setUp((conversation) =>
      mentions(conversation, MESSAGE)
        ? [...before, write('teal.txt', 'x'), text('It is teal.')]
        : [...before, broken('hang')],
    );

    const turn = take('Work.', line.request);
    await stage.waitFor('working');
    const answers = [line.send(MESSAGE), line.send('Keep the old handle.')];
    stage.open('sent');
    const { failure, reply, usage } = await turn;

    expect(failure).toBeNull();
    expect(await Promise.all(answers)).toEqual([true, true]);
    expect(reply.trim()).toBe('It is teal.');
    expect(await changes()).toBe('?? teal.txt');
    const last = model.conversations.at(-1);
    expect(last).toMatchObject({ prompt: expect.stringContaining('Work.'), earlierPrompts: [] });
    expect(last.results[0]).toContain('the command finished');
    expect(mentions(last, 'Keep the old handle.')).toBe(true);
    // An estimate for a cancelled prompt counts all its tokens as input.
    expect(usage.input_tokens + usage.output_tokens).toBe(1100 * (before.length + 2));
    expect(await line.send('The turn is over.')).toBe(false);
  });

  test('a message during the last model call counts as heard only if it was, and costs no reply or usage', async () => {
    const line = steering();
    let answer;
    const { take, model } = await setUp((conversation) => {
      if (conversation.results.length === 1) answer ??= line.send(MESSAGE);
      return [write('a.txt', 'x'), text(mentions(conversation, MESSAGE) ? 'It is teal.' : 'All done.')];
    });

    const { failure, reply, usage } = await take('Work.', line.request);

    const wasHeard = model.conversations.some((conversation) => mentions(conversation, MESSAGE));
    expect(failure).toBeNull();
    expect(await answer).toBe(wasHeard);
    expect(reply.trim()).toBe(wasHeard ? 'All done.\n\nIt is teal.' : 'All done.');
    expect(usage.input_tokens).toBe(1000 * model.conversations.length);
  });
}

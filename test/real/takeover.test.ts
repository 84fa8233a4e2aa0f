// A person steers each real CLI with `swarm comment`, and then takes its conversation over in a real terminal. The
// turns run in the sandbox and the terminal does not, so each side must find what the other has saved.
import { expect } from 'vitest';
import { mentions, scriptedModel, text } from '../support/model/server.js';
import { test } from '../support/project.js';
import { KEYS, Terminal } from '../support/terminal.js';
import { claude, codex, gemini, kimi, opencode } from './clis.js';
import './sandboxed.js';

const COMMENT = 'Use the teal paint';
const TYPED = 'Now paint the door';
const PAINT = 'two coats of teal';
const { enter, down } = KEYS;

/** `opening` and `approval` map what the CLI asks before it starts, and before it edits, to the key that answers. */
const CLIS = {
  claude: { cli: claude, opening: { '❯ No, exit': down, '❯ Yes': enter }, exit: '/exit' },
  codex: { cli: codex, opening: { '› 1. Trust': enter, '› 1. Try new': down, '› 2.': enter }, exit: '/quit' },
  gemini: { cli: gemini, approval: { 'Allow once': enter }, exit: '/quit' },
  kimi: { cli: kimi, opening: { "Don't trust": enter }, exit: '/exit' },
  opencode: { cli: opencode, exit: '/exit' },
};

/** The agent works until it has the comment, and then until it is stopped. What it does next depends on who asks. */
function nextStep(cli, endlessCommand: string, conversation) {
  if (conversation.earlierPrompts.length > 0) {
    return conversation.results.length > 0 ? text('Repaired.') : cli.write('repair.txt', 'done');
  }
  if (mentions(conversation, PAINT)) return text('The door is painted.');
  if (mentions(conversation, TYPED)) return cli.write('door.txt', PAINT);
  return cli.shell(mentions(conversation, COMMENT) ? endlessCommand : `sleep 0.5; echo ${conversation.results.length}`);
}

test.for(Object.entries(CLIS))(
  '%s gets a comment during its turn, is taken over in a terminal, and remembers that when it repairs the work',
  async ([, { cli, opening, approval, exit }], { project, repository, stage }) => {
    const endlessCommand = stage.command('work', 'open working; wait_for never');
    const model = await scriptedModel((conversation) =>
      Array(conversation.results.length + 1).fill(nextStep(cli, endlessCommand, conversation)),
    );
    project.configure({
      agents: [cli.agent(model)],
      checks: ['test -e repair.txt'],
      sandbox: { write: [stage.folder] },
    });
    const run = await project.start({ id: 'job', files: ['door.txt', 'repair.txt'] });
    await expect.poll(() => model.conversations).not.toEqual([]);

    expect(await repository.swarm(['comment', run, COMMENT])).toMatchObject({ exitCode: 0 });
    await project.untilStep(run, 'has got the comment');
    await stage.waitFor('working');

    const terminal = new Terminal(repository, ['takeover', run]);
    await terminal.sees(COMMENT, opening);
    await terminal.enter(TYPED, () => model.conversations.some((conversation) => mentions(conversation, TYPED)));
    await terminal.sees('The door is painted.', approval);
    await terminal.enter(exit, () => terminal.exitCode !== null);

    expect(terminal.exitCode).toBe(0);
    expect((await project.client.wait(run)).tasks).toMatchObject([{ status: 'landed' }]);
    expect(await project.teamFiles()).toEqual(['README.md', 'door.txt', 'repair.txt']);
    expect(mentions(model.conversations.at(-1), TYPED)).toBe(true);
  },
);

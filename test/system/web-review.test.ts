import { expect } from 'vitest';
import { expectAccessible, follow, press, region, shows, signIn, test } from '../support/browser.js';
import { agreeableTeam, draft, plannedTask } from '../support/meetings.js';

const field = (within, name) => within.getByRole('textbox', { name, exact: true });
const file = (page, name) => page.getByRole('group', { name, exact: true });
const runOnPage = (page) => new URL(page.url()).pathname.split('/')[2];

const PRICE = `// Prices are in cents.
export function total(items: Item[]): number {
  const sum = items.reduce((all, item) => all + item.price, 0);
  return sum;
}
`;

async function commit({ repository }, files: Record<string, string>) {
  for (const [path, text] of Object.entries(files)) repository.write(path, text);
  await repository.git('add', '--', ...Object.keys(files));
  await repository.git('commit', '--message', 'Add files');
}

test('a person answers a question, comments on two lines, applies the revision and discards another run', async ({
  page,
  project,
  stage,
  repository,
}) => {
  await commit(project, { 'src/price.ts': PRICE });
  stage.script(
    'main',
    `if ! is_open asked; then open asked; echo 'QUESTION: Which **rate** of tax?'
    elif ! is_open taxed; then open taxed; sed -i.old 's/return sum;/return sum * 1.2;/' src/price.ts; rm src/price.ts.old; echo 'Totals now include tax.'
    else echo 'export const TAX = 1.2;' > src/tax.ts; echo 'The rate has a name.'; fi`,
  );
  const other = await project.run('banner');
  await signIn(page, project);
  await field(page, 'New request').fill('Add tax to the total');
  await press(page, 'Send');
  await follow(page, 'Open the run');

  await shows(region(page, 'An agent has a question'), 'Which rate of tax?');
  const first = runOnPage(page);
  await shows(page, 'This starts a new run');
  await field(page, 'Your answer').fill('Twenty percent');
  await expectAccessible(page);
  await press(page, 'Answer');
  await shows(region(page, 'Summary'), 'Totals now include tax.');
  await shows(region(page, 'Summary'), 'answered: Twenty percent');
  await expectAccessible(page);
  for (const tab of ['Plan', 'Timeline', 'Log', 'Report']) {
    await follow(page.getByLabel('Sections'), tab);
    const section = page.getByLabel('Sections').locator('..');
    // A short bar of the timeline has its name only in its label.
    const name = tab === 'Timeline' ? section.getByRole('link', { name: /^task: / }) : section.getByText(/^task/);
    await name.first().waitFor({ state: 'attached' });
    expect(await page.getByRole('main').innerText(), tab).not.toMatch(/\bmain\b/);
  }
  await expectAccessible(page);

  await follow(page, 'Review the changes');
  await shows(file(page, 'src/price.ts').locator('.token.keyword'), 'return');
  await press(page, 'Comment on line 4');
  await page.keyboard.type('Name this number.');
  await page.getByRole('radio', { name: 'Split' }).check();
  await press(page, 'Comment on removed line 4');
  await page.keyboard.type('Keep a total without tax.');
  await page.reload();
  expect(await field(page, 'Your comment on line 4 of src/price.ts').inputValue()).toBe('Name this number.');
  await field(page, 'Follow-up').fill('Tidy the tax');
  await press(page, '2 comments');
  await expectAccessible(page);
  const sent = page.waitForRequest('**/revise');
  await press(page, 'Request changes');
  expect((await sent).postDataJSON().comments).toEqual([
    { path: 'src/price.ts', line: 4, side: 'new', quote: '  return sum * 1.2;', content: 'Name this number.' },
    { path: 'src/price.ts', line: 4, side: 'old', quote: '  return sum;', content: 'Keep a total without tax.' },
  ]);

  await shows(region(page, 'Summary'), 'The rate has a name.');
  const revision = runOnPage(page);
  expect((await project.client.status(revision)).follows).toBe(first);
  expect(stage.turns('main').at(-1).prompt).toMatch(/Tidy the tax[^]*Name this number\.[^]*Keep a total without tax\./);
  await press(page, 'Apply');
  const dialog = page.getByRole('alertdialog');
  await shows(dialog, 'banner.txt');
  expect(await dialog.getByText('Comes along').count()).toBe(2);
  await expectAccessible(page);
  await press(dialog, 'Go back');

  await follow(page, 'Add tax to the total');
  await shows(page, 'Followed by');
  expect(await page.getByRole('button', { name: /\d comment/ }).count()).toBe(0);
  await follow(page, 'Runs');
  await shows(region(page, 'Awaiting review'), 'Tidy the tax');
  await follow(region(page, 'Awaiting review'), other.title);
  await press(page, 'Discard');
  await expectAccessible(page);
  await press(dialog, 'Discard');
  await shows(page, /^Discarded$/);

  await follow(page, 'Runs');
  expect(await page.getByText('The run is discarded').count()).toBe(0);
  await follow(page, 'Tidy the tax');
  await press(page, 'Apply');
  await press(dialog, 'Apply');
  await shows(page, /^Applied$/);
  expect(repository.read('src/price.ts')).toContain('sum * 1.2');
  expect([repository.has('src/tax.ts'), repository.has('banner.txt')]).toEqual([true, false]);
  await follow(page, 'Runs');
  await shows(region(page, 'Ended').getByRole('link', { name: 'Add tax to the total' }), 'Applied');
  await expectAccessible(page);
});

test('one run can be applied alone, and the dialog says why another cannot', async ({ page, project, repository }) => {
  const [left, taken] = [await project.run('left'), await project.run('taken')];
  await signIn(page, project, `/runs/${taken.run}`);
  const dialog = page.getByRole('alertdialog');
  await press(page, 'Apply');
  await shows(dialog, 'left.txt');
  await dialog.getByLabel('Only this run').check();
  await shows(dialog, /^1 file$/);
  await press(dialog, 'Apply');
  await shows(page, 'Merged 1 commit');
  expect([repository.has('taken.txt'), repository.has('left.txt')]).toEqual([true, false]);

  repository.write('left.txt', 'my own edit\n');
  await signIn(page, project, `/runs/${left.run}`);
  await press(page, 'Apply');
  await shows(dialog, 'This cannot be applied now');
  expect(await dialog.getByRole('button', { name: 'Apply' }).isEnabled()).toBe(false);
  await expectAccessible(page);
});

test('the diff shows binary, renamed, deleted, huge and CRLF files, and a file of two tasks once', async ({
  page,
  project,
}) => {
  await commit(project, {
    'gone.py': 'print("bye")\n',
    'old name.ts': PRICE,
    'dos.bat': 'rem a\r\nrem b\r\n',
    'mixed.txt': 'one\r\n',
  });
  const changes = String.raw`rm gone.py; mkdir docs; mv 'old name.ts' docs/新.ts; printf '\0\1' > logo.png; seq 2500 > huge.txt
    printf 'rem a\r\nrem c\r\n' > dos.bat; echo one > mixed.txt; echo first > both.md`;
  const { run } = await project.run(
    { id: 'one', files: ['**'], does: changes },
    { id: 'two', files: ['both.md'], after: ['one'], does: 'printf second >> both.md' },
  );
  await signIn(page, project, `/runs/${run}/changes`);
  await shows(page, '7 files changed');
  const expected = {
    'both.md': ['+2', 'second', 'no line break at its end'],
    'docs/新.ts': ['old name.ts → docs/新.ts', 'Renamed'],
    'dos.bat': ['CRLF', /^rem c$/],
    'gone.py': ['Deleted', 'bye'],
    'huge.txt': ['+2500', 'it is folded'],
    'logo.png': ['binary file'],
    'mixed.txt': ['one^M'],
  };
  for (const [path, texts] of Object.entries(expected)) {
    await page.getByLabel('Changed files').getByTitle(path).click();
    for (const text of texts) await shows(file(page, path), text);
  }
  await expectAccessible(page);
  await press(page, 'Show the change');
  await press(page, 'Show 1500 more');
  await shows(file(page, 'huge.txt').locator('.diff-code'), /^2500$/);
});

test('a waiting plan can be sent back, and the next one edited', async ({ page, project, stage }) => {
  agreeableTeam(project, { limits: { reviews: 0 } });
  stage.reply('chair', draft('Two steps.', [plannedTask('cache'), plannedTask('docs', { after: ['cache'] })]));
  await signIn(page, project);
  await field(page, 'New request').fill('Make it faster');
  await press(page, 'Options');
  await page.getByLabel('Let me approve the plan').check();
  await page.getByLabel('Budget').fill('lots');
  await press(page, 'Send');
  await shows(page.getByRole('status'), 'expected dollars');
  await page.getByLabel('Budget').fill('7');
  await expectAccessible(page);
  await press(page, 'Send');
  await follow(page, 'Open the run');
  await shows(page, '/ $7.00');

  const panel = region(page, 'Your approval is needed');
  await panel.getByLabel('Your reason').fill('Measure first');
  stage.reply(
    'chair',
    draft('Three steps.', [plannedTask('measure'), plannedTask('cache', { after: ['measure'] }), plannedTask('docs')]),
  );
  await press(panel, 'Plan again');
  await shows(panel, 'Do measure');
  expect(stage.turns('chair').at(-1).prompt).toContain('Measure first');

  await press(panel, 'Edit the plan');
  await press(panel.getByRole('group', { name: 'Task 1' }), 'Remove the task');
  await panel.getByRole('group', { name: 'Task 1' }).getByLabel('What to do').fill('Cache in memory');
  await page.reload();
  await expectAccessible(page);
  await press(panel, 'Approve my plan');
  await shows(page, 'Landed 2');
  expect((await project.landed()).toSorted()).toEqual(['cache', 'docs']);
  expect(stage.turns('cache')[0].prompt).toContain('Cache in memory');
});

test('a task offers its takeover, and is handed back from the browser', async ({ page, project, stage }) => {
  const run = await project.start({ id: 'slow', does: 'echo half > slow.txt; open busy; wait_for never' });
  await stage.waitFor('busy');
  await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
  await signIn(page, project, `/runs/${run}/tasks/slow`);
  await press(page, 'Copy the command');
  await shows(page, 'The command is copied.');
  expect(await page.evaluate('navigator.clipboard.readText()')).toBe(`swarm takeover ${run} --task slow`);
  await expectAccessible(page);

  await project.client.takeOver(run, { task: 'slow', from: 'tester' });
  await shows(page, 'tester has taken over the task');
  await expectAccessible(page);
  await press(page, 'Hand back');
  await shows(page, /^Landed$/);
  expect(await project.teamFile('slow.txt')).toContain('half');
});

test('a comment that no agent heard is sent as a follow-up', async ({ page, project, stage }) => {
  const run = await project.start({ id: 'slow', does: 'open busy; wait_for never' });
  await stage.waitFor('busy');
  await signIn(page, project, `/runs/${run}`);
  await field(page, 'Tell the team').fill('Use tabs');
  await press(page, 'Comment');
  await shows(region(page, 'Comments'), 'Not heard yet');
  await project.client.cancel(run);
  await shows(region(page, 'Comments'), 'Unheard');
  await expectAccessible(page);
  await press(region(page, 'Summary'), 'Send as a follow-up');
  await page.getByRole('heading', { name: 'Use tabs' }).waitFor();
  await shows(page, 'Landed 1');
  expect(stage.turns('main')[0].prompt).toContain('Use tabs');
});

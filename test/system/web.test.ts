import { chmodSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { quotaWindow } from '../../src/core/budget/quota.js';
import { saveQuota } from '../../src/state/quotas.js';
import { StateFolder } from '../../src/state/state-folder.js';
import { expectAccessible, follow, loaded, press, region, shows, signIn, test } from '../support/browser.js';
import { HUMANS } from '../support/humans.js';
import { ACCEPT, agreeableTeam, draft, OBJECT, plannedTask } from '../support/meetings.js';
import { MEMBER, say } from '../support/stage.js';

const requestField = (page) => page.getByRole('textbox', { name: 'New request' });

test('`swarm ui` signs a browser in, with a link that works once', async ({
  page,
  browser,
  project,
  repository,
  stage,
}) => {
  const { url } = await project.client.up();
  await page.goto(url);
  await shows(page, 'Sign in from your terminal');
  await expectAccessible(page);

  const BROWSER = join(stage.folder, 'browser');
  writeFileSync(BROWSER, `#!/bin/sh\n${stage.command('browse', 'open link "$1"')} "$1"`);
  chmodSync(BROWSER, 0o755);
  const { stdout } = await repository.swarm(['ui'], { env: { BROWSER } });
  const link = await stage.waitFor('link');
  expect(link).not.toContain(/#token=(\w+)/.exec(stdout)[1]);
  await page.goto(link);
  await shows(page, 'No runs yet');
  expect(page.url()).toBe(`${url}/`);
  await expectAccessible(page);

  const stranger = await browser.newPage();
  await stranger.goto(link);
  await shows(stranger, 'Sign in from your terminal');
  await stranger.close();
});

test('a typed request goes through its meeting, approval and a crash, and the app shows its diff', async ({
  page,
  project,
  stage,
  repository,
}) => {
  const stages = [{ meeting: 'planning' }, { approval: 'plan' }, { name: 'build', work: 'plan' }];
  agreeableTeam(project, { stages, checks: [stage.command('check', 'echo 12 tests pass')] });
  stage.reply(
    'chair',
    draft('One **cache** for all.', [plannedTask('cache'), plannedTask('docs', { after: ['cache'] })]),
  );
  stage.script(
    'review.agent-3',
    `if [ $SWARM_ROUND = 1 ]; then wait_for commented; ${say(OBJECT)}; else ${say(ACCEPT)}; fi`,
  );
  stage.script('cache', 'echo reading the code; wait_for go; echo "a new line" > cache.txt');
  await signIn(page, project);

  await page.keyboard.press('/');
  await page.keyboard.type('make it faster');
  await page.getByLabel('Priority').selectOption('High');
  await press(page, 'Files');
  await page.getByLabel('Files or folders').fill('cache.txt, src/*.{js,ts}');
  await requestField(page).press('Enter');
  await follow(page, 'Open the run');
  expect(repository.read(HUMANS)).toMatch(
    /"priority": "high",[^]*"make it faster",\s+"target_files": \[\s+"cache.txt",\s+"src\/\*.{js,ts}"/,
  );
  expect(await requestField(page).inputValue()).toBe('');

  await follow(region(page, 'Meetings'), 'planning');
  await region(page, 'Round 1').getByRole('article', { name: 'agent-2' }).waitFor();
  expect(await region(page, 'Round 1').locator('strong').innerText()).toBe('cache');
  expect(await region(page, 'Blind drafts').getByRole('article').count()).toBe(3);
  await shows(page, 'Waiting for the review of agent-3');
  await page.getByRole('textbox', { name: 'Speak to the meeting' }).fill('Keep it in memory');
  await page.getByLabel('Make it an objection').check();
  await press(page, 'Comment');
  await shows(
    region(page, 'Round 1').getByRole('article').filter({ hasText: 'Must be answered' }),
    'Keep it in memory',
  );
  await expectAccessible(page);
  stage.open('commented');
  await shows(region(page, 'Objections').getByRole('listitem').filter({ hasText: 'It leaks.' }), 'Settled in round 2');

  await follow(page, 'Runs');
  await shows(region(page, 'Needs you'), 'make it faster');
  await expectAccessible(page);
  await follow(region(page, 'Needs you'), 'make it faster');
  await shows(region(page, 'Your approval is needed'), 'Do docs');
  await expectAccessible(page);
  await press(page, 'Approve');

  await follow(page, /^cache/);
  await shows(page.getByRole('log'), 'reading the code');
  await requestField(page).fill('half a thought');
  await project.client.down();
  await shows(page.getByRole('alert'), 'The service does not answer');
  await expectAccessible(page);
  process.kill((await project.client.up()).pids.service, 'SIGKILL');
  stage.open('go');
  await shows(page.getByRole('log'), 'landed as');
  expect(await page.getByRole('alert').count()).toBe(0);

  await follow(page, 'Checks');
  await shows(page.getByRole('log'), '12 tests pass');
  await follow(page, 'Diff');
  await page.reload();
  await shows(page, 'a new line');
  expect(await requestField(page).inputValue()).toBe('half a thought');
  await expectAccessible(page);

  await follow(page.getByLabel('You are here'), 'make it faster');
  await shows(page, 'Landed 2');
  await follow(page, 'Timeline');
  await page.getByRole('link', { name: /^docs: Landing/ }).waitFor({ state: 'attached' });
  await expectAccessible(page);
  await press(page, 'Apply');
  await press(page.getByRole('alertdialog'), 'Apply');
  await shows(page, 'Merged 2 commits');
  expect(repository.read('cache.txt')).toBe('a new line\n');
});

test("the app can raise a budget, pause, cancel and retry a run, and shows the team's status", async ({
  page,
  project,
  stage,
}) => {
  const plan = project.plan(
    { id: 'dear', does: 'spend 100 1.25; echo > dear.txt' },
    { id: 'slow', after: ['dear'], does: 'open busy; wait_for go; echo > slow.txt' },
  );
  const run = await project.client.submit({ plan, budget: 1 });
  await signIn(page, project, `/runs/${run}`);
  await page.getByLabel('New total').fill('lots');
  await press(page, 'Raise and continue');
  await shows(page.getByRole('status'), 'expected dollars');
  await page.getByLabel('New total').fill('5');
  await press(page, 'Raise and continue');

  await stage.waitFor('busy');
  await project.start({ id: 'rival', files: ['slow.txt'] });
  await follow(page, 'Team');
  await shows(page.getByRole('group', { name: 'a', exact: true }), 'Working');
  await saveQuota(new StateFolder(project.repository.root), 'a', [quotaWindow(25, 300)]);
  await shows(page.getByRole('group', { name: 'a', exact: true }), '75% left');
  await shows(region(page, 'Leases'), /held by slow/);
  await shows(region(page, 'Spend'), '$1.25 / $5.00');
  await expectAccessible(page);

  await page.goBack();
  await press(page, 'Pause');
  await press(page, 'Resume');
  await shows(page, /^Pause$/);
  await press(page, 'Cancel');
  await press(page, 'Cancel the run');
  await press(page, 'Retry');
  await shows(page, 'Pause');
  stage.open('go');
  await shows(page, 'Landed 2');
});

test('controls are disabled while a request is pending, so no click or key press is lost', async ({
  page,
  project,
  stage,
}) => {
  const run = await project.start({ id: 'slow', does: 'open busy; wait_for go; echo > slow.txt' });
  await stage.waitFor('busy');
  await signIn(page, project, `/runs/${run}`);
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await page.route('**/api/runs/*/{pause,comment}', async (route) => {
    const response = await route.fetch();
    await released;
    await route.fulfill({ response });
  });

  await press(page, 'Pause');
  expect(await page.getByRole('button', { name: 'Resume' }).isEnabled()).toBe(false);
  await page.getByRole('button', { name: 'Cancel' }).dispatchEvent('click');
  expect(await page.getByRole('alertdialog').count()).toBe(0);
  const comment = page.getByRole('textbox', { name: 'Tell the team' });
  await comment.fill('Keep it short');
  await comment.press('Enter');
  expect(await comment.isEditable()).toBe(false);

  release();
  await shows(page, 'Your comment has been sent.');
  await press(page, 'Resume');
  await shows(page, /^Pause$/);
  stage.open('go');
  await shows(page, 'Landed 1');
});

test('Chinese and the dark theme persist after a reload, and the address of an unknown run shows an error', async ({
  page,
  project,
}) => {
  await signIn(page, project, '/runs/none-such');
  await shows(page, 'There is no run "none-such"');
  await press(page, '中文');
  await press(page, '切换浅色和深色');
  await page.reload();
  await shows(page, '这里没有内容');
  await shows(page, /\p{Script=Han}.*none-such/u);
  expect(
    await page.evaluate('[document.documentElement.lang, getComputedStyle(document.body).backgroundColor]'),
  ).toEqual(['zh-CN', 'rgb(17, 18, 20)']);
});

test('text from agents is never rendered as raw HTML', async ({ page, project, stage }) => {
  const hostile = (field) =>
    `<img src=x onerror=alert(1)>[${field}]<script>alert(2)</script> [link](javascript:alert(3)) ![pixel](http://127.0.0.1:9/x) <a href=/x id=planted>${'W'.repeat(120)}`;
  const file = '<img src=x onerror=alert(4)>.txt';
  const tasks = [
    plannedTask('good', { prompt: hostile('prompt'), files: [file], checks: [`echo '${hostile('check')}'`] }),
    plannedTask('bad', { after: ['good'] }),
  ];
  agreeableTeam(project, { rules: { max_rounds: 1, at_limit: 'ask' }, limits: { attempts: 1, reviews: 0 } });
  const assignments = ['agent-1', 'agent-2', 'agent-3'].map((agent) => ({
    agent,
    role: 'qa',
    reason: hostile('reason'),
  }));
  stage.reply('roles', { meeting: true, assignments });
  stage.reply('draft', { proposal: hostile('draft'), tasks: [] });
  stage.reply('draft.agent-2', { proposal: `${'> '.repeat(5000)}[nested]`, tasks: [] });
  stage.reply(
    'chair',
    draft(hostile('chair'), tasks, { answers: [{ objection: hostile('id'), answer: hostile('answer') }] }),
  );
  stage.reply('review', {
    verdict: 'object',
    comment: hostile('comment'),
    evidence: hostile('evidence'),
    would_settle: hostile('settle'),
  });
  stage.script('review.agent-3', `echo '${hostile('absence')}' >&2; exit 1`);
  stage.script(
    'good',
    `${MEMBER}; wait_for noted; echo '${hostile('content')}' > '${file}'; echo '${hostile('summary')}'`,
  );
  stage.script('bad', `echo '${hostile('error')}' >&2; exit 1`);
  const run = await project.client.submit({ request: hostile('request') });
  const [meeting] = (await project.client.wait(run)).meetings;
  const url = await signIn(page, project);

  async function expectInert(path, ...fields) {
    await page.goto(url + path);
    await loaded(page);
    for (const field of fields) await shows(page.getByRole('main'), `[${field}]`);
    expect(await page.locator('main :is(img, script, #planted, a[href^=javascript], [onerror])').count()).toBe(0);
    await page.setViewportSize({ width: 360, height: 800 });
    await expect.poll(() => page.evaluate('document.documentElement.scrollWidth'), { message: path }).toBe(360);
  }
  const ofRun = `/runs/${run}`;
  await expectInert('/', 'request');
  await expectInert(ofRun, 'chair', 'comment', 'evidence', 'settle', 'prompt', 'check', 'reason');
  await expectInert(`${ofRun}/meetings/${meeting.id}`, 'draft', 'nested', 'id', 'answer', 'absence');
  await press(page, 'Approve');
  await shows(region(page, 'Dissent on record'), '[evidence]');

  await (await stage.toolsOf('good')).call('write_state', { state: hostile('note') });
  await expectInert('/team', 'note', 'reason');
  stage.open('noted');
  await project.client.wait(run);
  await expectInert(`${ofRun}/tasks/good`, 'prompt', 'summary', 'check');
  await expectInert(`${ofRun}/tasks/bad`, 'error');
  await expectInert(`${ofRun}/changes`, 'content', 'summary');
  await expectInert(`${ofRun}/log`, 'error');
  await expectInert(`${ofRun}/report`, 'reason');
  await expectAccessible(page);
});

test("the app shows findings with their commands, and a task's candidates", async ({ page, project, stage }) => {
  project.configure({ agents: ['a', 'b'] });
  stage.script('main', 'echo $SWARM_AGENT > out');
  stage.reply('verify', { findings: [{ title: 'No zero', evidence: 'I tried 0.', command: 'grep zero out' }] });
  const { run } = await project.client.wait(await project.client.submit({ request: 'Count', bestOf: 2 }));

  await signIn(page, project, `/runs/${run}`);
  await shows(region(page, 'Findings'), '$ grep zero out');
  await signIn(page, project, `/runs/${run}/tasks/main`);
  await page.getByRole('row').filter({ hasText: 'chosen' }).waitFor();
  await expectAccessible(page);
});

// Tests the packaged extension in code-server, which is VS Code with its window in a browser.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished } from 'vitest';
import { launchChromium } from '../../bench/browser.js';
import { newTreeTag, projectTag } from '../../src/process/tags.js';
import { processTree, terminateProcesses } from '../../src/process/terminate.js';
import { agreeableTeam } from '../support/meetings.js';
import { test } from '../support/project.js';
import { CHECKOUT, scratchFolder } from '../support/repository.js';

const MODULES = join(CHECKOUT, 'test/real/code-server/node_modules');
const SETTINGS = {
  'workbench.startupEditor': 'none',
  'chat.disableAIFeatures': true,
  'security.workspace.trust.startupPrompt': 'never',
  'swarm.command': join(CHECKOUT, 'bin/swarm'),
};

async function openEditor(folder: string, { isTrusted }) {
  const data = scratchFolder('vscode');
  mkdirSync(join(data, 'User'));
  writeFileSync(join(data, 'User/settings.json'), JSON.stringify(SETTINGS));
  const tree = newTreeTag(projectTag(data));
  const codeServer = (...args) =>
    execa(
      join(MODULES, '.bin/node'),
      [
        join(MODULES, 'code-server/out/node/entry.js'),
        '--user-data-dir',
        data,
        '--extensions-dir',
        join(data, 'extensions'),
        ...args,
      ],
      {
        env: { EXTENSIONS_GALLERY: '{}', ...tree.env },
        reject: false,
      },
    );
  expect((await codeServer('--install-extension', join(CHECKOUT, 'dist/swarm.vsix'))).stdout).toContain(
    'successfully installed',
  );

  const quiet = [
    '--disable-telemetry',
    '--disable-update-check',
    '--disable-proxy',
    ...(isTrusted ? ['--disable-workspace-trust'] : []),
  ];
  const server = codeServer('--bind-addr', '127.0.0.1:0', '--auth', 'none', ...quiet);
  let printed = '';
  server.stdout.on('data', (text) => (printed += text));
  const browser = await launchChromium(process.env.SWARM_TEST_CHROMIUM);
  onTestFinished(async () => {
    await browser.close();
    // The extension host outlives its server, in case the window comes back.
    await terminateProcesses(() => processTree(tree.tag));
    await server;
  });
  await expect.poll(() => printed).toMatch(/listening on http/);

  const page = await browser.newPage({ viewport: { width: 1400, height: 900 } });
  page.setDefaultTimeout(90_000);
  await page.goto(`${/listening on (http\S+)/.exec(printed)[1]}?folder=${folder}`);
  await page.getByRole('treeitem', { name: 'README.md' }).waitFor();

  const box = page.locator('.quick-input-box input');
  const palette = async (title) => {
    await page.keyboard.press('F1');
    await box.fill(`>${title}`);
    return page.locator('.quick-input-list .monaco-list-row');
  };
  return {
    page,
    palette,
    command: async (title) =>
      (await palette(title))
        .filter({ has: page.getByText(title, { exact: true }) })
        .first()
        .click(),
    async answer(question, text) {
      await page.locator('.quick-input-message', { hasText: question }).waitFor();
      await box.fill(text);
      await box.press('Enter');
    },
    item: (name) => page.getByRole('treeitem', { name }).first(),
    shows: (text) => page.locator('.editor-instance .view-lines', { hasText: text }).waitFor(),
    status: (text) => page.locator('.statusbar-item', { hasText: text }).waitFor(),
  };
}

test('a request from the palette is approved, and its task lands in the tree', async ({
  project,
  stage,
  repository,
}) => {
  agreeableTeam(project, { stages: [{ meeting: 'planning' }, { approval: 'plan' }, { name: 'build', work: 'plan' }] });
  await repository.commit({ 'cache.txt': 'slow\n' });
  stage.script('cache', 'wait_for go; echo quick > cache.txt');
  const { page, command, answer, item, shows, status } = await openEditor(repository.root, { isTrusted: true });

  await status('Swarm: off');
  await command('Swarm: Submit a Request');
  await answer('What should the team do?', 'make it [faster](command:x)');
  await page.getByRole('dialog').getByRole('button', { name: 'Allow' }).click();
  await status('Swarm: 1 needs you');
  const notification = page.locator('.notification-toast', { hasText: 'is waiting for a person to approve the plan' });
  await notification.waitFor();
  expect(await notification.locator('.notification-list-item-message a').count()).toBe(0);
  await command('Swarm: Comment');
  await answer('tell the team', 'Keep it small');
  await project.untilStep('last', 'Keep it small');
  await notification.getByRole('button', { name: 'Review' }).click();
  await shows(/Do\scache/);
  await answer('Add a reason', 'Go ahead');

  await item(/^cache, running/).waitFor();
  await command('View: Show Explorer');
  await page.locator('.explorer-item[aria-label*="Leased by task cache"]').waitFor();
  await command('Swarm: Focus on Runs View');
  stage.open('go');
  await item(/^cache, landed/).click();
  await shows('+quick');
  await command('Swarm: Open Minutes');
  await shows(/meeting_id:\splanning/);
  await status('Swarm: idle');

  await command('View: Show Explorer');
  await item('README.md').dblclick();
  await shows(/A\sshop/);
  await command('Select All');
  await command('Swarm: Submit a Request About the Selection');
  await answer('with this code', 'say more');
  await status('Swarm: 1 needs you');
  expect((await project.client.details.run('last')).request).toBe(
    'say more\n\nThis is about `README.md`, lines 1-1:\n\n```\nA shop\n```',
  );
  await command('Swarm: Cancel a Run');
  await page.getByRole('dialog').getByRole('button', { name: 'Cancel the Run' }).click();
  await status('Swarm: idle');
  expect((await project.client.status('last')).status).toBe('cancelled');

  repository.write('.doc/humans.json', '// A comment\n{ "task_requests": [{ "priority": "soon" }] }');
  await page.keyboard.press('Control+P');
  await page.locator('.quick-input-box input').fill(join(repository.root, '.doc/humans.json'));
  await page.locator('.quick-input-list .monaco-list-row', { hasText: 'humans.json' }).first().click();
  await command('Problems: Focus on Problems View');
  await item(/Value is not accepted/).waitFor();
  expect(await item(/Comments are not permitted/).count()).toBe(0);
}, 400_000);

test('a question is answered, a task is taken over, and runs are revised, discarded and applied', async ({
  project,
  stage,
  repository,
}) => {
  const does = 'if is_open asked; then open busy; wait_for never; else open asked; echo QUESTION: Which port?; fi';
  const { run } = await project.run({ id: 'job', does });
  await project.client.up();
  const { page, command, answer, item, shows, status } = await openEditor(repository.root, { isTrusted: true });
  const dialog = (name) => page.getByRole('dialog').getByRole('button', { name, exact: true }).click();
  const choose = (text) => page.locator('.quick-input-list .monaco-list-row', { hasText: text }).first().click();

  await page.locator('.notification-toast', { hasText: 'Which port?' }).getByRole('button', { name: 'Answer' }).click();
  await answer('Which port?', '8080');
  await stage.waitFor('busy');
  await command('Swarm: Take Over a Task');
  await project.untilStep(run, 'takes over');
  await page.locator('.terminal-wrapper.active').click();
  await page.keyboard.type('echo mine > job.txt; exit\n');
  await project.client.wait(run);
  await status('Swarm: idle');
  // A terminal that closes moves the focus, which would close the palette.
  await page.locator('.terminal-wrapper.active').waitFor({ state: 'hidden' });

  await command('Swarm: Ask for Changes');
  // The other tests have left runs in this repository.
  if ((await project.client.runs()).length > 1) await choose(run);
  await answer('What should be different?', 'Add more');
  await expect.poll(() => project.client.status('last')).toMatchObject({ follows: run, status: 'completed' });
  await status('Swarm: idle');
  await command("Swarm: Open a Run's Summary");
  await choose(run);
  await shows(/answered:\s8080/);
  await command('Swarm: Discard a Run');
  await choose('Add more');
  await dialog('Discard');
  await expect.poll(() => project.client.status('last')).toMatchObject({ delivery: 'discarded' });
  await command('Swarm: Focus on Runs View');
  const row = item(/^Do job, completed/);
  await row.hover();
  await row.getByRole('button', { name: 'Apply a Run' }).click();
  await dialog('Apply This Run');
  await expect.poll(() => repository.has('job.txt')).toBe(true);
}, 400_000);

test('the extension does nothing in an untrusted workspace', async ({ project, repository }) => {
  await project.client.up();
  const { page, palette, status } = await openEditor(repository.root, { isTrusted: false });
  await status('Restricted Mode');
  const rows = await palette('Swarm: Submit a Request');
  await rows.first().waitFor();
  expect(await rows.filter({ hasText: 'Swarm:' }).count()).toBe(0);
  expect(await page.locator('.statusbar-item', { hasText: 'Swarm' }).count()).toBe(0);
});

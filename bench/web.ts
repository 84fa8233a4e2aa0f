// Measures how soon the web app shows an event, and how long a large run and a large diff take to load.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import type { SwarmApi } from '../src/api/index.js';
import { launchChromium } from './browser.js';
import { chromiumPath, inRounds, printRow, ROUNDS, type Bench } from './harness.js';

const LARGE = { tasks: 500, linesEach: 100, lineLength: 1000 };
const WIDE = { files: 300, linesEach: 200 };

export function benchWeb(bench: Bench): Promise<void> {
  return withPage(bench, [timeEvents, timeLoading]);
}

export function benchDiff(bench: Bench): Promise<void> {
  return withPage(bench, [timeDiff]);
}

async function withPage(bench: Bench, measurements: (typeof timeEvents)[]): Promise<void> {
  const gate = `until [ -e '${bench.folder}'/$SWARM_TASK ]; do sleep 0.02; done`;
  const output = `yes $(head -c ${LARGE.lineLength} /dev/zero | sed 's/./x/g') | head -n ${LARGE.linesEach}`;
  const rewrite = `for f in src/*/*.ts; do sed '/0 = /s/price/priceWithTax/' $f > next; mv next $f; done`;
  await bench.prepare(
    `case $SWARM_TASK in live*) ${gate}; echo heard;; wide) ${rewrite}; exit;; *) ${output};; esac; echo > $SWARM_TASK.txt`,
    [],
    { slots: 8 },
  );
  const { url, token, api } = await bench.up();
  const browser = await launchChromium(chromiumPath(), bench.folder);
  try {
    // The page's Content Security Policy would block the expressions that measure the time.
    const page = await browser.newPage({ baseURL: url, bypassCSP: true });
    await page.goto(`/#token=${token}`);
    await page.getByText('No runs yet').waitFor();
    for (const measure of measurements) await measure(bench, api, page);
  } finally {
    await browser.close();
  }
}

const task = (id: string, after: string[] = []) => ({ id, prompt: `Write ${id}.txt`, files: [`${id}.txt`], after });

async function timeEvents(bench: Bench, api: SwarmApi, page: Page): Promise<void> {
  const samples = { line: [] as number[], landed: [] as number[] };
  for (let round = 1; round <= ROUNDS; round++) {
    const id = `live${round}`;
    const { run } = await api.submit({ tasks: [task(id)] });
    await page.goto(`/runs/${run}/tasks/${id}`);
    await page.getByText('Running', { exact: true }).waitFor();
    const shown = Promise.all([timeOf(page, 'heard'), timeOf(page, 'Landed')]);
    writeFileSync(join(bench.folder, id), '');
    const [line, landed] = await shown;
    const { entries } = await api.log({ run });
    samples.line.push(line - Date.parse(entries.find(({ text }) => text === 'heard')?.at ?? ''));
    samples.landed.push(landed - Date.parse((await api.task({ run, task: id })).ended_at ?? ''));
  }
  console.log('From an event to the page:');
  printRow("a line of an agent's output", samples.line);
  printRow('a task that has landed', samples.landed);
}

/** Returns the time when `text` first appears on the page, by the page's own clock. */
async function timeOf(page: Page, text: string): Promise<number> {
  const seen = await page.waitForFunction(`document.body.innerText.includes(${JSON.stringify(text)}) && Date.now()`);
  return Number(await seen.jsonValue());
}

async function timeLoading(bench: Bench, api: SwarmApi, page: Page): Promise<void> {
  await page.goto('about:blank');
  const tasks = Array.from({ length: LARGE.tasks }, (_, index) =>
    task(`t${index}`, index < 25 ? [] : [`t${index - 25}`]),
  );
  const { run } = await api.submit({ tasks });
  await bench.swarm('wait', run);
  const views = {
    'its plan': { path: '', shows: `a[href$="/t${LARGE.tasks - 1}"]` },
    'its timeline': { path: '/timeline', shows: `a[href$="/t${LARGE.tasks - 1}"]` },
    'its log': { path: '/log', shows: '[role=log]' },
    'the log of its first task': { path: '/tasks/t0', shows: '[role=log]' },
  };
  console.log(
    `Loading a run of ${LARGE.tasks} tasks with a log of ${Math.round((await api.log({ run })).next / 1e6)} MB:`,
  );
  for (const [label, { path, shows }] of Object.entries(views)) {
    printRow(label, await timesToShow(page, `/runs/${run}${path}`, shows));
  }
}

/** Every tenth line of each file changes. The time runs until the file list and the first coloured lines are drawn. */
async function timeDiff(bench: Bench, api: SwarmApi, page: Page): Promise<void> {
  const text = Array.from(
    { length: WIDE.linesEach },
    (_, line) => `export const total${line} = price('item', ${line});\n`,
  ).join('');
  const paths = Array.from({ length: WIDE.files }, (_, index) => `src/part${index % 10}/file${index}.ts`);
  await bench.commit(Object.fromEntries(paths.map((path) => [path, text])));
  const { run } = await api.submit({ tasks: [{ id: 'wide', prompt: 'Add the tax', files: ['src'] }] });
  await bench.swarm('wait', run);
  const { files, patch } = await api.diff({ run, combined: true });
  console.log(`Opening a diff of ${files.length} files (${(patch.length / 1e6).toFixed(1)} MB):`);
  printRow('its file list and first files', await timesToShow(page, `/runs/${run}/changes`, '.diff-code .token'));
}

function timesToShow(page: Page, path: string, selector: string): Promise<number[]> {
  return inRounds(ROUNDS, async () => {
    await page.goto('about:blank');
    const began = performance.now();
    await page.goto(path);
    await page.locator(selector).first().waitFor();
    return performance.now() - began;
  });
}

// Takes the README's screenshot of the demo while its tasks are running.
import { join } from 'node:path';
import { createDemo } from '../src/client/index.js';
import { launchChromium } from './browser.js';
import { Bench, CHECKOUT, chromiumPath } from './harness.js';

await Bench.use(async (bench) => {
  const { request } = await createDemo({ directory: bench.repository });
  const { url, token, api } = await bench.up();
  const browser = await launchChromium(chromiumPath(), bench.folder);
  const page = await browser.newPage({ viewport: { width: 1200, height: 720 }, deviceScaleFactor: 1.5 });
  const { run } = await api.submit({ request });
  await page.goto(`${url}/runs/${run}#token=${token}`);
  await page.getByText('Landed 1').waitFor();
  await page.screenshot({ path: join(CHECKOUT, 'docs/web-app.png') });
  await browser.close();
});

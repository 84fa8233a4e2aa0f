import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium, type Browser } from 'playwright-core';

/** With a home of its own. `scripts/chromium.js` prints the path. */
export function launchChromium(executablePath: string, folder = tmpdir()): Promise<Browser> {
  // A distribution's launcher is a script that needs the system's tools.
  const env = { HOME: mkdtempSync(join(folder, 'browser-')), PATH: '/usr/bin:/bin', LANG: 'C.UTF-8' };
  return chromium.launch({ executablePath, env, args: ['--disable-gpu', '--disable-quic'] });
}

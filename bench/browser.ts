import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium, type Browser } from 'playwright-core';

/** Starts Chromium with its own home folder. `scripts/chromium.js` prints the path of the executable. */
export function launchChromium(executablePath: string, folder = tmpdir()): Promise<Browser> {
  // A distribution's launcher is a script that needs the system's tools.
  const env = { HOME: mkdtempSync(join(folder, 'browser-')), PATH: '/usr/bin:/bin', LANG: 'C.UTF-8' };
  return chromium.launch({ executablePath, env, args: ['--disable-gpu', '--disable-quic'] });
}

// Prints the path of Chromium for the tests and benchmarks. Installs Chromium if this machine has none.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { brotliDecompressSync } from 'node:zlib';
import which from 'which';
import { ensure, installStep, root, run } from './steps.js';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const ON_MACOS = ['Chromium', 'Google Chrome'].map((name) => `/Applications/${name}.app/Contents/MacOS/${name}`);
const TOOL = 'scripts/tools/chromium';

const found = [...NAMES, ...ON_MACOS].map((name) => which.sync(name, { nothrow: true })).find(Boolean);
console.log(found ?? (await (process.platform === 'linux' && process.arch === 'x64' ? fromNpm() : fromPlaywright())));

/** This build includes its libraries and a font. It needs no root access, and downloads only from npm. */
async function fromNpm() {
  const folder = join(root, TOOL, 'node_modules/.unpacked');
  const launcher = join(folder, 'launch');
  /** @param {string} name */
  const unpacked = (name) =>
    brotliDecompressSync(readFileSync(join(root, TOOL, 'node_modules/@sparticuz/chromium/bin', name)));
  await ensure([
    installStep('Chromium for the tests', TOOL, () => {
      mkdirSync(folder, { recursive: true });
      writeFileSync(join(folder, 'chromium'), unpacked('chromium.br'), { mode: 0o755 });
      for (const name of ['al2023', 'swiftshader', 'fonts']) {
        execFileSync('tar', ['-x', '--no-same-owner', '-C', folder], { input: unpacked(`${name}.tar.br`) });
      }
      const fonts =
        '<dir prefix="relative">fonts</dir><dir>/usr/share/fonts</dir><cachedir prefix="xdg">fonts</cachedir>';
      writeFileSync(join(folder, 'fonts.conf'), `<fontconfig>${fonts}</fontconfig>`);
      const script = 'here=${0%/*}\nLD_LIBRARY_PATH=$here/lib FONTCONFIG_PATH=$here exec "$here/chromium" "$@"';
      writeFileSync(launcher, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
    }),
  ]);
  return launcher;
}

async function fromPlaywright() {
  const path = (await import('playwright-core')).chromium.executablePath();
  if (!existsSync(path)) {
    run(process.execPath, ['node_modules/playwright-core/cli.js', 'install', '--no-shell', 'chromium']);
  }
  return path;
}

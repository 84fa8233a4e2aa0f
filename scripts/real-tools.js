// What `npm run test:real` drives.
import { ensure, INSTALL_FLAGS, installing, run } from './steps.js';

const agents = installing('the agent CLIs for the tests', 'test/real/tools', () => {
  // The only install scripts that are needed. Each puts this platform's binary in place.
  for (const script of ['@anthropic-ai/claude-code/install.cjs', 'opencode-ai/postinstall.mjs']) {
    run(process.execPath, [`test/real/tools/node_modules/${script}`]);
  }
});

const editor = installing('VS Code for the tests', 'test/real/code-server', () => {
  // Its install script would do this too, and then compile native modules that the tests do without.
  const vscode = 'test/real/code-server/node_modules/code-server/lib/vscode';
  for (const folder of [vscode, `${vscode}/extensions`]) {
    run('npm', ['install', '--omit=dev', '--prefix', folder, ...INSTALL_FLAGS]);
  }
});

/** @type {import('./steps.js').Step} */
const smallModel = {
  label: 'Installing a small model and its server for the tests',
  stamp: 'test/real/tools/python/.swarm-installed',
  inputs: () => ['test/real/tools/requirements.txt'],
  make: () => {
    const into = ['--upgrade', '--target', 'test/real/tools/python', '--no-deps', '--only-binary', ':all:'];
    run('python3', ['-m', 'pip', 'install', '--quiet', ...into, '-r', 'test/real/tools/requirements.txt']);
  },
};

export function ensureRealTools() {
  return ensure([agents, editor, smallModel]);
}

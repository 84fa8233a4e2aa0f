// Installs the real tools that `npm run test:real` uses.
import { ensure, INSTALL_FLAGS, installStep, run } from './steps.js';

const agents = installStep('the agent CLIs for the tests', 'test/real/tools', () => {
  // Only these install scripts are needed. Each one installs the binary for this platform.
  for (const script of ['@anthropic-ai/claude-code/install.cjs', 'opencode-ai/postinstall.mjs']) {
    run(process.execPath, [`test/real/tools/node_modules/${script}`]);
  }
});

const editor = installStep('VS Code for the tests', 'test/real/code-server', () => {
  // The install script of code-server would do this too, but also compiles native modules that the tests do not need.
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

import { existsSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';

export const CHECKOUT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = join(CHECKOUT, 'dist/bin/swarm.js');

export const scratchFolder = (name = 'scratch', parent = tmpdir()) => mkdtempSync(join(parent, `${name}-`));

/** Runs the CLI. The returned promise is also a handle to the running process. */
export const swarm = (args: string[], options = {}) =>
  execa(process.execPath, [CLI, ...args], { cwd: tmpdir(), input: '', reject: false, ...options });

/** A user's checkout. */
export class TestRepository {
  constructor(readonly root = scratchFolder('shop')) {}

  static async create(files: Record<string, string> = { 'README.md': 'A shop\n' }, root?: string) {
    const repository = new TestRepository(root);
    mkdirSync(repository.root, { recursive: true });
    await repository.git('init', '--quiet', '--initial-branch=main');
    await repository.commit(files);
    return repository;
  }

  async git(...args: string[]) {
    const identity = ['-c', 'user.name=user', '-c', 'user.email=user@localhost'];
    return (await execa('git', [...identity, '-c', 'core.quotePath=false', ...args], { cwd: this.root })).stdout;
  }

  swarm(args: string[], options = {}) {
    return swarm(args, { cwd: this.root, ...options });
  }

  write(path: string, content: string | Buffer) {
    mkdirSync(dirname(join(this.root, path)), { recursive: true });
    writeFileSync(join(this.root, path), content);
  }

  read(path: string) {
    return readFileSync(join(this.root, path), 'utf8');
  }

  has(path: string) {
    return existsSync(join(this.root, path));
  }

  async commit(files: Record<string, string>) {
    for (const [path, content] of Object.entries(files)) this.write(path, content);
    await this.git('add', '--force', '--', ...Object.keys(files));
    await this.git('commit', '--quiet', '--message', `Change ${Object.keys(files).join(', ')}`);
  }

  async filesAt(revision: string) {
    return (await this.git('ls-tree', '-r', '--name-only', revision)).split('\n');
  }

  show(revision: string, path: string) {
    return this.git('show', `${revision}:${path}`);
  }
}

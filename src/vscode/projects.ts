import { realpathSync } from 'node:fs';
import { relative, sep } from 'node:path';
import { commands, EventEmitter, workspace, type Uri } from 'vscode';
import { rootOf } from '../client/find-service.js';
import { unique } from '../core/text.js';
import type { RunSummary } from '../core/views/run-schemas.js';
import { Project } from './project.js';

/** The repositories that the workspace's folders are in. */
export class Projects {
  all: Project[] = [];
  readonly #changed = new EventEmitter<void>();
  readonly onDidChange = this.#changed.event;
  readonly #listener = workspace.onDidChangeWorkspaceFolders(() => this.findRepositories());

  async findRepositories(): Promise<void> {
    const folders = workspace.workspaceFolders ?? [];
    const found = await Promise.all(folders.map(({ uri }) => rootOf(uri.fsPath).catch(() => [])));
    const before = this.all;
    this.all = unique(found.flat()).map(
      (root) => before.find((project) => project.root === root) ?? new Project(root, () => this.#emitChange()),
    );
    for (const project of before) if (!this.all.includes(project)) project.dispose();
    for (const project of this.all) project.connect();
    this.#emitChange();
  }

  get runs(): { project: Project; run: RunSummary }[] {
    return this.all.flatMap((project) => project.runs.map((run) => ({ project, run })));
  }

  /** Returns the repository that contains a file, and the file's path in that repository. */
  locate({ scheme, fsPath }: Uri): { project: Project; path: string } | undefined {
    if (scheme !== 'file') return undefined;
    const real = realPathOf(fsPath);
    return this.all
      .map((project) => ({ project, path: relative(project.root, real).split(sep).join('/') }))
      .filter(({ path }) => path !== '' && path.split('/')[0] !== '..')
      .sort((a, b) => a.path.length - b.path.length)[0];
  }

  dispose(): void {
    this.#listener.dispose();
    for (const project of this.all) project.dispose();
  }

  #emitChange(): void {
    const state =
      this.all.length === 0 ? 'no_repository' : this.all.some(({ service }) => service) ? 'connected' : 'stopped';
    void commands.executeCommand('setContext', 'swarm.state', state);
    this.#changed.fire();
  }
}

/** Repository roots are real paths, but a folder may have been opened through a symbolic link. */
function realPathOf(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}

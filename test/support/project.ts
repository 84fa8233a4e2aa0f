import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SwarmClient, type RunView } from 'swarm';
import { expect, onTestFinished, test as base } from 'vitest';
import { hasEnded } from '../../src/core/run/state.js';
import { scratchFolder, TestRepository } from './repository.js';
import { Stage } from './stage.js';

/** One test's use of a repository. The test has its own branch, settings and agents, and uses the real service. */
export class Project {
  readonly stage = new Stage();
  readonly notices: string[] = [];
  readonly team: string;
  client: SwarmClient;

  private constructor(
    readonly repository: TestRepository,
    readonly branch: string,
  ) {
    this.team = `swarm/${branch}`;
  }

  static async open(repository: TestRepository, branch = 'main') {
    const project = new Project(repository, branch);
    const onNotice = (notice) => project.notices.push(notice);
    project.client = await SwarmClient.open({ directory: repository.root, confirm: () => true, onNotice });
    project.configure();
    return project;
  }

  /** `agents` are ids or settings. An agent with no adapter is scripted. Baseline checks are off by default. */
  configure({
    agents = [{ id: 'a', slots: 4 }],
    rules = {},
    stages,
    meetings,
    ...settings
  }: Record<string, never> | object = {}) {
    const scripted = (agent) => (agent.id ? this.stage.agent(agent.id, agent) : this.stage.agent(agent));
    const team = agents.map((agent) => (agent.adapter ? agent : scripted(agent)));
    this.repository.write('.doc/swarm.yaml', JSON.stringify({ agents: team, failing_checks: 'ignore', ...settings }));
    this.repository.write('.doc/workflow/consensus_rules.yaml', JSON.stringify(rules));
    if (stages) this.repository.write('.doc/workflow/project_workflow.yaml', JSON.stringify({ stages }));
    if (meetings) this.repository.write('.doc/workflow/meeting_definitions.yaml', JSON.stringify({ meetings }));
  }

  /** Writes a plan file. A task is an id, or has a script in `does`; by default it leases `ID.txt`. */
  plan(...tasks) {
    const written = tasks.map((task) => {
      const { does, ...fields } = task.id ? task : { id: task };
      if (does) this.stage.script(fields.id, does);
      return { prompt: `Do ${fields.id}`, files: [`${fields.id}.txt`], ...fields };
    });
    const path = join(this.stage.folder, 'plan.json');
    writeFileSync(path, JSON.stringify({ tasks: written }));
    return path;
  }

  start(...tasks) {
    return this.client.submit({ plan: this.plan(...tasks) });
  }

  async run(...tasks) {
    return this.client.wait(await this.start(...tasks));
  }

  /** Waits until a task's status has these fields. */
  async until(run: string, id: string, fields: object) {
    await expect.poll(async () => taskOf(await this.client.status(run), id), { interval: 150 }).toMatchObject(fields);
  }

  /** The run's steps, as `source: text`. */
  async steps(run: string) {
    const steps: string[] = [];
    await this.client.logs(run, ({ kind, source, text }) => kind === 'progress' && steps.push(`${source}: ${text}`));
    return steps;
  }

  async untilStep(run: string, step: string) {
    await expect.poll(() => this.steps(run)).toContainEqual(expect.stringContaining(step));
  }

  /** Returns the tasks whose commits are on the team branch but not on the user's branch, oldest first. */
  async landed() {
    const format = '--format=%(trailers:key=Swarm-Task,valueonly)';
    const log = await this.repository.git('log', '--reverse', format, `${this.branch}..${this.team}`);
    return log.split('\n').filter(Boolean);
  }

  teamFile(path: string) {
    return this.repository.show(this.team, path);
  }

  teamFiles() {
    return this.repository.filesAt(this.team);
  }

  async close() {
    for (const run of await this.client.runs()) if (!hasEnded(run)) await this.client.cancel(run.run);
    await this.client.close();
  }
}

/** Creates a project with its own repository and service. */
export async function newProject(files?: Record<string, string>) {
  const project = await Project.open(await TestRepository.create(files));
  onTestFinished(async () => {
    await project.client.down();
  });
  return project;
}

export const taskOf = (run: RunView, id: string) => run.tasks.find((task) => task.id === id);
export const statuses = (run: RunView) => Object.fromEntries(run.tasks.map(({ id, status }) => [id, status]));

let branches = 0;

/** The tests of a file share a repository, because starting its service is the slowest part of most tests. */
export const test = base.extend<{ repository: TestRepository; project: Project; stage: Stage }>({
  repository: [
    // eslint-disable-next-line no-empty-pattern -- Vitest reads a fixture's dependencies from this pattern
    async ({}, use) => {
      const repository = await TestRepository.create();
      await use(repository);
      await repository.swarm(['down']);
    },
    { scope: 'file' },
  ],
  async project({ repository }, use) {
    const branch = `work-${++branches}`;
    await repository.git('switch', '--quiet', '--force', '--create', branch, 'main');
    // The service may be writing to .doc, which would make `git clean` fail.
    if (repository.has('.doc')) renameSync(join(repository.root, '.doc'), join(scratchFolder(), 'doc'));
    await repository.git('clean', '-ffdxq', '--exclude=/.doc');
    const project = await Project.open(repository, branch);
    await use(project);
    await project.close();
  },
  stage: ({ project }, use) => use(project.stage),
});

// Mixes runs, `apply` and the user's git commands at random. Each change is a file of its own, so the files of a commit
// show whose work it has.
import fc from 'fast-check';
import { expect } from 'vitest';
import { Project, test } from '../support/project.js';
import type { TestRepository } from '../support/repository.js';

const SEQUENCES = Number(process.env.SWARM_TEST_SEQUENCES ?? 3);

class User {
  /** The files that were made on the team branch. */
  readonly made = new Set<string>();
  /** The files and commits that the user's branch has ever had. */
  readonly had = new Set<string>();
  #changes = 0;

  constructor(
    readonly project: Project,
    readonly team: string,
  ) {}

  git = (...args: string[]) => this.project.repository.git(...args);
  lines = async (...args: string[]) => (await this.git(...args)).split('\n').filter(Boolean);
  newName = (prefix: string) => `${prefix}${++this.#changes}`;
  commit = () => this.commitFile(`${this.newName('mine')}.txt`);
  hasOwnCommits = async () => (await this.lines('rev-list', 'main..HEAD')).length > 0;

  async commitFile(name: string) {
    await this.project.repository.commit({ [name]: `${this.newName('text')}\n` });
  }

  /** Git may refuse a command, or stop at a conflict. The user then gives up. */
  async attempt(...commands: string[][]) {
    try {
      for (const command of commands) await this.git(...command);
    } catch {
      await this.git('rebase', '--abort').catch(() => this.git('reset', '--hard'));
    }
  }

  async someFile(choice: number) {
    const files = (await this.project.repository.filesAt('HEAD')).filter((file) => file !== 'README.md');
    return files[choice % files.length];
  }

  async state() {
    const [files, commits] = [await this.lines('ls-tree', '-r', 'HEAD'), await this.lines('rev-list', 'HEAD')];
    const names = files.map((entry) => entry.split('\t')[1]);
    for (const each of [...names, ...commits]) this.had.add(each);
    return { files, names, commits };
  }

  unapplied() {
    return [...this.made].filter((file) => !this.had.has(file));
  }
}

const STEPS: Record<string, (user: User, choice: number) => Promise<unknown>> = {
  async run(user, choice) {
    const { project, team } = user;
    const ids = Array.from({ length: 1 + (choice % 2) }, () => user.newName('task'));
    const run = await project.client.wait(await project.client.submit({ plan: project.plan(...ids), branch: team }));
    expect(run.status).toBe('completed');
    for (const id of ids) user.made.add(`${id}.txt`);
    const { names } = await user.state();
    expect(await project.repository.filesAt(team)).toEqual([...names, ...user.unapplied()].sort());
  },
  async diff(user) {
    expect((await user.project.client.diff({ branch: user.team })).files).toEqual(user.unapplied().sort());
  },
  async apply(user) {
    const [before, unapplied] = [await user.state(), user.unapplied()];
    const had = new Set(user.had);
    await user.project.client.apply({ branch: user.team });
    const after = await user.state();

    expect(after.names, 'nothing is lost, and no file comes back').toEqual([...before.names, ...unapplied].sort());
    expect(after.files, "the user's edits stay").toEqual(expect.arrayContaining(before.files));
    const gained = after.commits.filter((commit) => !before.commits.includes(commit));
    expect(
      gained.filter((commit) => had.has(commit)),
      'no commit comes back',
    ).toEqual([]);
    const added = await user.lines('log', '--no-merges', '--format=', '--name-only', `${before.commits[0]}..HEAD`);
    expect(added.sort(), 'each change arrives once').toEqual(unapplied.sort());
  },
  commit: (user) => user.commit(),
  merge: (user) => user.attempt(['merge', '--no-edit', user.team]),
  squash: (user, choice) =>
    user.attempt(
      ['merge', '--squash', user.team],
      ['commit', ...(choice % 2 ? ['--no-edit'] : ['-m', user.newName('Squash')])],
    ),
  rebase: (user) => user.attempt(['rebase', user.team]),
  async cherryPick(user, choice) {
    const commits = await user.lines('rev-list', '--no-merges', `HEAD..${user.team}`);
    if (commits.length > 0) await user.attempt(['cherry-pick', commits[choice % commits.length]]);
  },
  async reset(user) {
    if (await user.hasOwnCommits()) await user.git('reset', '--hard', 'HEAD~1');
  },
  async amend(user, choice) {
    const file = await user.someFile(choice);
    if (!file || !(await user.hasOwnCommits())) return;
    await user.attempt(['rm', file], ['commit', '--amend', '--allow-empty', '-m', user.newName('Amended')]);
  },
  rewriteAll: (user) => user.attempt(['rebase', '--force-rebase', '--signoff', 'main']),
  async edit(user, choice) {
    const file = await user.someFile(choice);
    if (file) await user.commitFile(file);
  },
  async remove(user, choice) {
    const file = await user.someFile(choice);
    if (file) await user.attempt(['rm', file], ['commit', '-m', user.newName('Delete')]);
  },
  async makeBranchAgain({ git, project }) {
    await git('switch', 'main');
    await git('branch', '-D', project.branch);
    await git('switch', '--create', project.branch);
  },
  async commitOnTeamBranch(user) {
    const file = `${user.newName('fix')}.txt`;
    await user.git('switch', user.team);
    await user.commitFile(file);
    await user.git('switch', user.project.branch);
    user.made.add(file);
  },
};

const step = fc.tuple(fc.constantFrom(...Object.keys(STEPS), 'run', 'run', 'apply', 'reset'), fc.nat(20));
let sequences = 0;

async function play(repository: TestRepository, steps: [string, number][], isNamed: boolean) {
  const branch = `random-${++sequences}`;
  await repository.git('switch', '--quiet', '--force', '--create', branch, 'main');
  const project = await Project.open(repository, branch);
  const user = new User(project, isNamed ? `named-${sequences}` : project.team);
  try {
    for (const [name, choice] of [['run', 0], ...steps, ['apply', 0]] as [string, number][]) {
      const oldTip = await user.lines('for-each-ref', '--format=%(objectname)', `refs/heads/${user.team}`);
      await STEPS[name](user, choice);
      await user.state();
      const holders = isNamed ? [`refs/heads/${user.team}`] : [`refs/heads/${user.team}`, 'refs/swarm/old-tips'];
      for (const tip of oldTip) expect(await user.git('for-each-ref', '--contains', tip, ...holders)).not.toBe('');
    }
  } finally {
    await project.close();
  }
}

test.for([
  ['the default team branch', false],
  ['a branch that the user named', true],
])(
  'on %s, nothing that the user removed comes back, nothing arrives twice, and no work is lost',
  { timeout: SEQUENCES * 60_000 },
  async ([, isNamed], { repository }) => {
    const steps = fc.array(step, { minLength: 12, maxLength: 18 });
    await fc.assert(
      fc.asyncProperty(steps, (each) => play(repository, each, isNamed)),
      { numRuns: SEQUENCES, endOnFailure: true, unbiased: true, includeErrorInReport: true },
    );
  },
);

import { weakenedTests, type WeakenedTest } from '../core/checks/weakened-tests.js';
import type { Change } from '../core/task/task.js';
import { differences } from './differences.js';
import type { Repository } from './repository.js';

/** `ref` is given if the task had earlier attempts. A test that one of them added, and that is now gone, counts too. */
export async function testsWeakenedBy(
  repository: Repository,
  change: Change,
  ref: string | null,
): Promise<WeakenedTest[]> {
  const since = async (commit: string) => {
    const args = ['diff-tree', '-p', '-M', '--unified=3', commit, change.commit];
    return weakenedTests(await repository.git(args, { config: { 'core.quotePath': 'false' } }));
  };
  const found = await since(change.base);
  const saves = ref === null ? '' : (await repository.tryGit(['rev-list', '--walk-reflogs', ref, '--'])).stdout;
  for (const save of saves.split('\n').filter((commit) => commit !== '' && commit !== change.commit)) {
    // The branch may have moved since that attempt, and what teammates did is not this task's doing.
    const own = (await differences(repository, `${save}^`, save)).map(({ path }) => path);
    found.push(...(await since(save)).filter(({ file }) => own.includes(file)));
  }
  return found.filter((each) => found.find(({ file, test }) => file === each.file && test === each.test) === each);
}

// Tells the user what was held back from a task's work, and which tests it deleted or switched off.
import type { WeakenedTest } from '../../src/core/checks/weakened-tests.js';
import { taskSubject } from '../../src/core/ids.js';
import { list, unique } from '../../src/core/text.js';
import { MAX_FILE_MB } from '../../src/git/worktree/new-files.js';
import type { HeldBack } from '../../src/git/worktree/notes.js';

const REASONS: Record<HeldBack['why'], string> = {
  dependencies: 'installed dependencies do not land unless the task names them',
  large: `a file above ${MAX_FILE_MB} MB does not land unless the task names it`,
  link: 'a link out of the repository does not land unless the task names it',
  ignored: 'a file that git ignores does not land unless the task names it, or the agent runs `git add --force`',
  submodule: 'a task can change neither the files of a submodule nor its pinned commit',
};

export function describeHeldBack(task: string, heldBack: readonly HeldBack[]): string[] {
  return unique(heldBack.map(({ why }) => why)).map((why) => {
    const group = heldBack.filter((each) => each.why === why);
    const places = unique(group.flatMap(({ keptIn }) => keptIn ?? []));
    const paths = list(
      group.map(({ path }) => path),
      10,
    );
    return `${taskSubject(task)}: Swarm held back ${paths}, because ${REASONS[why]}.${places.length > 0 ? ` A copy is in ${list(places)}.` : ''}`;
  });
}

export function describeWeakenedTests(task: string, tests: readonly WeakenedTest[]): string[] {
  return unique(tests.map(({ how }) => how)).map((how) => {
    const names = tests
      .filter((each) => each.how === how)
      .map(({ file, test }) =>
        test === null ? `${how === 'deleted' ? 'the test file' : 'tests in'} ${file}` : `the test "${test}" in ${file}`,
      );
    return `${taskSubject(task)} ${how === 'deleted' ? 'deleted' : 'switched off'} ${list(names, 20)}.`;
  });
}

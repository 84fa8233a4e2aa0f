import { expect, test } from 'vitest';
import { findCaseRenames } from '../../../src/git/worktree/case-renames.js';

test('a file or a folder whose name changed only in case replaces its old name', () => {
  const tracked = ['button.js', 'parts/a.js', 'README.md'];
  expect(findCaseRenames(['Button.js', 'Parts/a.js', 'new.js'], tracked)).toEqual({
    outdated: ['button.js', 'parts/a.js'],
    notNew: [],
  });
});

test('two spellings of one folder in the repository are no rename', () => {
  expect(findCaseRenames(['Docs/b.md'], ['Docs/a.md', 'docs/b.md'])).toEqual({ outdated: [], notNew: ['Docs/b.md'] });
});

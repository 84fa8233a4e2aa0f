// The English texts for reading a run's result and taking it.
import { count } from '../../core/text.js';
import { headingsIn } from './summary-headings.js';

export const enReview = {
  diff: {
    empty: 'No changes yet',
    files: (files: number) => `${count(files, 'file')} changed`,
    fileList: 'Changed files',
    filter: 'Filter the files',
    noMatch: 'No file matches.',
    commented: 'Has comments',
    layout: 'Layout',
    layouts: { unified: 'Unified', split: 'Split' },
    context: 'Unchanged lines to show',
    contexts: { few: 'Little context', more: 'More context', all: 'Whole files' },
    kind: { add: 'Added', delete: 'Deleted', modify: 'Modified', rename: 'Renamed', copy: 'Copied' },
    endings: { crlf: 'CRLF', mixed: 'CRLF and LF' },
    mode: (from: string, to: string) => `Mode ${from} → ${to}`,
    binary: 'This is a binary file, so it has no lines to show.',
    emptyFile: 'The file is empty.',
    sameText: 'The content has not changed.',
    huge: 'This change is large, so it is folded.',
    showHuge: 'Show the change',
    unterminated: {
      old: 'The old file had no line break at its end.',
      new: 'The file has no line break at its end.',
      both: 'The file has no line break at its end, as before.',
    },
  },
  review: {
    name: 'Follow-up',
    placeholder: 'Say what should change…',
    send: 'Request changes',
    howTo: 'Choose the number of a line to comment on it. Your comments go off together, from the bar below.',
    howToWhileLive: 'Choose the number of a line to comment on it. You can send your comments once the run has ended.',
    commentOn: (line: number, side: string) => `Comment on ${side === 'old' ? 'removed ' : ''}line ${line}`,
    commentAt: (path: string, line: number, side: string) =>
      `Your comment on ${side === 'old' ? 'removed ' : ''}line ${line} of ${path}`,
    place: (path: string, line: number, side: string) => `${path}:${line}${side === 'old' ? ' (removed)' : ''}`,
    commentHint: 'What should change here? This is saved as a draft.',
    remove: 'Delete the comment',
    comments: (comments: number) => count(comments, 'comment'),
  },
  summary: {
    title: 'Summary',
    headings: headingsIn('en'),
    review: 'Review the changes',
    sendUnheard: 'Send as a follow-up',
  },
  apply: {
    ask: 'Apply this work to your branch?',
    means: 'This changes your checkout. If your edits conflict, nothing is changed.',
    only: 'Only this run',
    blocked: 'This cannot be applied now',
    brings: (branch: string, into: string) => `From ${branch} into ${into}`,
    thisRun: 'This run',
    comesAlong: 'Comes along',
    commits: (commits: number) => count(commits, 'commit'),
    otherCommits: (commits: number) => `${count(commits, 'commit')} from no run`,
    nothing: 'There is nothing to bring.',
    files: (files: number) => count(files, 'file'),
  },
};

import type { Language } from '../settings/settings.js';
import { headline } from '../text.js';
import type { CandidateView } from '../verify/candidate.js';

const LABELS = {
  en: {
    columns: ['Candidate', 'Agent', 'Result', 'Failed commands', 'Changed lines', 'Kept in'],
    status: { chosen: 'chosen', passed: 'passed the checks', failed: 'out' },
  },
  zh: {
    columns: ['候选', 'Agent', '结果', '失败的命令', '改动行数', '保存位置'],
    status: { chosen: '已选用', passed: '通过检查', failed: '已淘汰' },
  },
};

/** The candidates of a task side by side, for the terminal, the report and the web app. */
export function candidateTable(
  candidates: readonly CandidateView[],
  language: Language,
): { head: string[]; rows: string[][] } {
  const { columns, status } = LABELS[language];
  const rows = candidates.map((each) => [
    String(each.number),
    each.agent ?? '',
    status[each.status] + (each.error ? ` (${headline(each.error, 60)})` : ''),
    String(each.failed_commands ?? ''),
    String(each.changed_lines ?? ''),
    each.ref ?? '',
  ]);
  return { head: columns, rows };
}

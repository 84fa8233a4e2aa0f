import { SUMMARY_LABELS } from '../../core/summary/labels.js';
import { headline, printable } from '../../core/text.js';
import type { RunView } from '../../core/views/run-view.js';
import { language, localSummary, t } from '../language.js';
import { columns, type Colors } from '../terminal.js';

/** A program that is an agent may print its whole log as its reply. The report has the rest. */
const MAX_LINES_OF_CHANGE = 30;
const MAX_CHANGES = 20;

/** One list of lines for each section. Open findings are left out, because they are shown with their commands. */
export function summarySections({ summary_sections, report }: RunView, colors: Colors): string[][] {
  const rest = colors.dim(t(`The rest is in ${report ?? ''}.`));
  return localSummary(summary_sections).flatMap(({ kind, items }) => {
    if (kind === 'open_findings') return [];
    const texts = items.map(({ task, text }) => printable(task === null ? text : `${task}: ${text}`).split('\n'));
    if (kind === 'answer') return [texts.flat()];
    const shown =
      kind === 'changed'
        ? shorten(
            texts.map((lines) => shorten(lines, MAX_LINES_OF_CHANGE, rest)),
            MAX_CHANGES,
            [rest],
          )
        : texts;
    const heading = colors.bold(SUMMARY_LABELS[language()].headings[kind]);
    return [
      [
        kind === 'unheard' || kind === 'not_done' ? colors.yellow(heading) : heading,
        ...shown.flatMap((lines) => lines.map((line, index) => `${index === 0 ? '  - ' : '    '}${line}`.trimEnd())),
      ],
    ];
  });
}

/** While a run is live, people want to know whether their comments have arrived. */
export function commentRows({ comments, ended_at }: RunView, colors: Colors): string[] {
  const rows = comments.map(({ status, from, content }) => [
    status === 'heard' ? colors.green(t('heard')) : colors.yellow(t('not heard yet')),
    `${headline(from)}: ${headline(content, 100)}`,
  ]);
  return ended_at === null && rows.length > 0 ? [t('Comments:'), ...columns(rows, '  ')] : [];
}

/** Caveats tend to come last, so the middle is left out. */
function shorten<T>(items: T[], max: number, mark: T): T[] {
  return items.length > max + 1 ? [...items.slice(0, max / 2), mark, ...items.slice(-max / 2)] : items;
}

import type { RunState } from '../../core/run/state.js';
import { formatSummary } from '../../core/summary/summary.js';
import type { RunView } from '../../core/views/run-view.js';
import { translate, translateSummary } from '../../i18n/translate.js';

/** Puts what the service has worded in English into the run's language. */
export function translatedView(view: RunView, { context: { language }, team }: RunState): RunView {
  const local = (text: string) => translate(text, language);
  const withError = <T extends { error: string | null }>(item: T): T => ({
    ...item,
    error: item.error && local(item.error),
  });
  return {
    ...withError(view),
    summary: view.summary && formatSummary(translateSummary(view.summary_sections, language), language),
    notes: view.notes.map(local),
    time: view.time && { ...view.time, advice: view.time.advice && local(view.time.advice) },
    team: view.team.map((member) =>
      team?.assignedBy === 'model' ? member : { ...member, reason: local(member.reason) },
    ),
    tasks: view.tasks.map((task) => ({ ...withError(task), candidates: task.candidates.map(withError) })),
  };
}

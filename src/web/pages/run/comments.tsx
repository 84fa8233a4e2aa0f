import { hasEnded } from '../../../core/run/state.js';
import type { RunView } from '../../../core/views/run-view.js';
import { CommentBox } from '../../components/comment-box.js';
import { Markdown } from '../../components/markdown.js';
import { Section } from '../../components/page.js';
import { StatusBadge } from '../../components/status.js';
import { CardList } from '../../components/ui/card.js';
import { nameOfMeeting, nameOfTask } from '../../lib/format.js';
import { useTranslations } from '../../stores/preferences.js';

/** What people have told the run, and whether an agent has heard it. */
export function Comments({ run }: { run: RunView }) {
  const t = useTranslations();
  const nameOf = (id: string) => (run.tasks.some((task) => task.id === id) ? nameOfTask(id, t) : nameOfMeeting(id, t));
  return (
    <>
      {run.comments.length > 0 && (
        <Section title={t.run.comments}>
          <CardList>
            {run.comments.map(({ id, from, content, status, heard_by }) => (
              <li key={id} className="space-y-1 px-3 py-2.5">
                <p className="flex items-center justify-between gap-2">
                  <span className="truncate font-medium">{from}</span>
                  <StatusBadge status={status === 'pending' ? 'not_heard_yet' : status} />
                </p>
                <Markdown text={content} />
                {heard_by.length > 0 && (
                  <p className="text-xs wrap-anywhere text-muted-foreground">
                    {t.run.heardBy(heard_by.map(nameOf).join(', '))}
                  </p>
                )}
              </li>
            ))}
          </CardList>
        </Section>
      )}
      {!hasEnded(run) && (
        <Section title={t.run.comment}>
          <CommentBox run={run.run} />
        </Section>
      )}
    </>
  );
}

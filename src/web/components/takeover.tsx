// A browser has no terminal, so it offers the command that takes a task over. It can hand the task back itself.
import { Copy, SquareTerminal } from 'lucide-react';
import { ONLY_TASK } from '../../core/ids.js';
import type { TaskView } from '../../core/views/run-view.js';
import { notify, useAction } from '../stores/actions.js';
import { useTranslations } from '../stores/preferences.js';
import { Section, TaskLink } from './page.js';
import { Button } from './ui/button.js';
import { Card } from './ui/card.js';

interface Props {
  run: string;
  task: Pick<TaskView, 'id' | 'status' | 'taken_over_by'>;
}

export function TakeoverOffer({ run, task: { id, status, taken_over_by } }: Props) {
  const t = useTranslations().takeover;
  if (taken_over_by !== null || !['waiting', 'running', 'landing'].includes(status)) return null;
  const command = `swarm takeover ${run}${id === ONLY_TASK ? '' : ` --task ${id}`}`;
  const copy = async () => {
    try {
      await navigator.clipboard.writeText(command);
      notify({ text: t.copied });
    } catch {
      notify({ text: t.notCopied, isError: true });
    }
  };
  return (
    <Section title={t.title}>
      <Card className="space-y-2 px-3 py-2.5">
        <p className="text-muted-foreground">{t.howTo}</p>
        <p className="flex items-center gap-1 rounded-md bg-muted pl-2">
          <code className="min-w-0 flex-1 py-1.5 font-mono text-xs wrap-anywhere select-all">{command}</code>
          <Button variant="ghost" size="icon" aria-label={t.copy} title={t.copy} onClick={() => void copy()}>
            <Copy />
          </Button>
        </p>
      </Card>
    </Section>
  );
}

export function TakenOver({ run, task: { id, taken_over_by } }: Props) {
  const t = useTranslations().takeover;
  const { isBusy, act } = useAction();
  if (taken_over_by === null) return null;
  return (
    <div className="flex flex-wrap items-center gap-3 rounded-lg border border-active/40 bg-active/5 p-3">
      <SquareTerminal className="size-4 shrink-0 text-active" />
      <div className="min-w-0 flex-1 basis-56 wrap-anywhere">
        <p className="font-medium">
          {t.takenBy(taken_over_by)} {id !== ONLY_TASK && <TaskLink run={run} task={id} />}
        </p>
        <p className="text-muted-foreground">{t.handBackMeans}</p>
      </div>
      <Button variant="outline" isBusy={isBusy} onClick={() => act((api) => api.handBack({ run, task: id }))}>
        {t.handBack}
      </Button>
    </div>
  );
}

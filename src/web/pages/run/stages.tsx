import { ChevronRight } from 'lucide-react';
import type { RunView, StageView } from '../../../core/views/run-view.js';
import { StatusIcon, statusOfRun, type Status } from '../../components/status.js';
import { cn } from '../../lib/cn.js';
import { useTranslations } from '../../stores/preferences.js';

export function Stages({ run }: { run: RunView }) {
  const t = useTranslations().run;
  if (run.stages.length < 2) return null;
  const iconStatus: Record<StageView['status'], Status> = {
    done: 'completed',
    skipped: 'skipped',
    pending: 'pending',
    current: statusOfRun(run),
  };
  // A stage that comes again is numbered, so that its turns can be told apart.
  const turnOf = (name: string, index: number) =>
    run.stages.slice(0, index + 1).filter((stage) => stage.name === name).length;
  return (
    <ol aria-label={t.stages} className="flex flex-wrap items-center gap-x-2 gap-y-1">
      {run.stages.map(({ name, status }, index) => (
        <li
          key={index}
          className={cn('flex items-center gap-1.5', status === 'current' ? 'font-medium' : 'text-muted-foreground')}
        >
          {index > 0 && <ChevronRight className="mr-0.5 size-3.5 text-input" />}
          <StatusIcon status={iconStatus[status]} />
          {turnOf(name, index) > 1 ? t.stageAgain(name, turnOf(name, index)) : name}
          <span className="sr-only">: {t.stageStatus[status]}</span>
        </li>
      ))}
    </ol>
  );
}

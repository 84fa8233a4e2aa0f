import { ChevronRight } from 'lucide-react';
import type { RunView, StageView } from '../../../core/views/run-view.js';
import { StatusIcon, statusOfRun, type Status } from '../../components/status.js';
import { cn } from '../../lib/cn.js';
import { nameInSeries } from '../../lib/format.js';
import { useTranslations } from '../../stores/preferences.js';

export function Stages({ run }: { run: RunView }) {
  const t = useTranslations();
  if (run.stages.length < 2) return null;
  const iconStatus: Record<StageView['status'], Status> = {
    done: 'completed',
    skipped: 'skipped',
    pending: 'pending',
    current: statusOfRun(run),
  };
  return (
    <ol aria-label={t.run.stages} className="flex flex-wrap items-center gap-x-2 gap-y-1">
      {run.stages.map(({ status }, index) => (
        <li
          key={index}
          className={cn('flex items-center gap-1.5', status === 'current' ? 'font-medium' : 'text-muted-foreground')}
        >
          {index > 0 && <ChevronRight className="mr-0.5 size-3.5 text-input" />}
          <StatusIcon status={iconStatus[status]} />
          {nameInSeries(run.stages, index, t)}
          <span className="sr-only">: {t.run.stageStatus[status]}</span>
        </li>
      ))}
    </ol>
  );
}

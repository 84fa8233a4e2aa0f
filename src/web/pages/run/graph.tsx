import { Workflow } from 'lucide-react';
import { memo, useState } from 'react';
import { Link } from 'wouter';
import { pathTo } from '../../../api/pages.js';
import { hasEnded } from '../../../core/run/state.js';
import type { RunView, TaskView } from '../../../core/views/run-view.js';
import { Empty } from '../../components/states.js';
import { StatusBadge, StatusIcon } from '../../components/status.js';
import { cn } from '../../lib/cn.js';
import { nameOfTask } from '../../lib/format.js';
import { useWidth } from '../../lib/hooks.js';
import { useTranslations } from '../../stores/preferences.js';
import { arrow, layersOf, layOut, widthToFit, type Box } from './graph-layout.js';

/** A larger plan shows only each task's id and state. */
const MAX_DETAILED_TASKS = 30;
const FULL = { narrowest: 150, widest: 240, height: 92 };
const COMPACT = { narrowest: 100, widest: 160, height: 34 };
const ORDER: TaskView['status'][] = [
  'running',
  'landing',
  'waiting',
  'pending',
  'landed',
  'failed',
  'skipped',
  'cancelled',
];
const BORDERS: Partial<Record<TaskView['status'], string>> = {
  running: 'border-active',
  landing: 'border-active',
  waiting: 'border-highlight',
  failed: 'border-destructive/60',
  pending: 'border-dashed border-input',
};

export function Graph({ run }: { run: RunView }) {
  const t = useTranslations();
  if (run.tasks.length > 0) return <Tasks run={run.run} tasks={run.tasks} />;
  const isPlanPending = !hasEnded(run) && run.kind !== 'question';
  return (
    <Empty
      icon={Workflow}
      title={isPlanPending ? t.run.noPlan : t.run.noTasks}
      hint={isPlanPending ? t.run.noPlanHint : undefined}
    />
  );
}

function Tasks({ run, tasks }: { run: string; tasks: TaskView[] }) {
  const t = useTranslations();
  const [element, page] = useWidth();
  const [highlighted, highlight] = useState<string | null>(null);
  const isCompact = tasks.length > MAX_DETAILED_TASKS;
  const { narrowest, widest, height: taskHeight } = isCompact ? COMPACT : FULL;
  const layers = layersOf(tasks);
  const across = Math.min(Math.max(...layers.map(({ length }) => length)), Math.floor(page / (narrowest + 8)));
  const sizes = { page, width: Math.min(widest, widthToFit(page, Math.max(1, across))), height: taskHeight };
  const { boxes, height } = layOut(tasks, sizes);
  const boxOf = (id: string) => boxes.get(id) ?? { x: 0, y: 0 };
  const landed = new Set(tasks.flatMap(({ id, status }) => (status === 'landed' ? id : [])));

  return (
    <div className="space-y-4">
      <p className="flex flex-wrap gap-2">
        {ORDER.map((status) => {
          const { length } = tasks.filter((task) => task.status === status);
          return length > 0 && <StatusBadge key={status} status={status} label={`${t.status[status]} ${length}`} />;
        })}
      </p>
      <div ref={element} className="relative" style={{ height: page > 0 ? height : 0 }}>
        {page > 0 && (
          <>
            <svg aria-hidden width={page} height={height} className="absolute overflow-visible fill-none">
              {tasks.flatMap(({ id, after }) =>
                after.map((earlier) => (
                  <path
                    key={`${earlier} ${id}`}
                    d={arrow(boxOf(earlier), boxOf(id), sizes)}
                    strokeDasharray={landed.has(earlier) ? undefined : '4 3'}
                    className={
                      highlighted === id || highlighted === earlier
                        ? 'stroke-active stroke-2'
                        : 'stroke-muted-foreground/60 stroke-[1.25]'
                    }
                  />
                )),
              )}
            </svg>
            <ul aria-label={t.run.tabs.plan}>
              {tasks
                .map((task) => ({ task, box: boxOf(task.id) }))
                .sort((a, b) => a.box.y - b.box.y || a.box.x - b.box.x)
                .map(({ task: { id, status, title, agent, waiting_for, error, after }, box }) => (
                  <Node
                    key={id}
                    {...{ run, id, status, title, isCompact, highlight, ...box }}
                    detail={
                      (error && t.fromService(error)) ??
                      (waiting_for && t.waitingFor(t.fromService(waiting_for))) ??
                      agent
                    }
                    after={after.map((each) => nameOfTask(each, t)).join(', ')}
                    width={sizes.width}
                    height={sizes.height}
                  />
                ))}
            </ul>
          </>
        )}
      </div>
    </div>
  );
}

/** The props are primitive values, so that a change to one task re-renders no other task. */
interface NodeProps extends Box, Pick<TaskView, 'id' | 'status' | 'title'> {
  run: string;
  detail: string | null;
  after: string;
  width: number;
  height: number;
  isCompact: boolean;
  highlight: (task: string | null) => void;
}

const Node = memo(function Node({
  run,
  id,
  status,
  title,
  detail,
  after,
  x,
  y,
  width,
  height,
  isCompact,
  highlight,
}: NodeProps) {
  const t = useTranslations();
  const [enter, leave] = [() => highlight(id), () => highlight(null)];
  return (
    <li className="absolute" style={{ left: x, top: y, width, height }}>
      <Link
        href={pathTo.task(run, id)}
        title={[title, detail].filter(Boolean).join('\n')}
        {...{ onMouseEnter: enter, onFocus: enter, onMouseLeave: leave, onBlur: leave }}
        className={cn(
          'flex size-full flex-col justify-center gap-0.5 rounded-lg border bg-card px-2.5 hover:border-foreground/50',
          BORDERS[status],
        )}
      >
        <span className="flex items-center gap-1.5">
          <StatusIcon status={status} />
          <span className="truncate font-mono text-xs font-semibold">{nameOfTask(id, t)}</span>
          <span className="sr-only">
            : {t.status[status]}
            {after && `, ${t.run.after(after)}`}.
          </span>
        </span>
        {!isCompact && (
          <>
            <span className="line-clamp-2 h-9 leading-4.5 wrap-anywhere">{title}</span>
            <span className="h-4 truncate text-xs text-muted-foreground">{detail}</span>
          </>
        )}
      </Link>
    </li>
  );
});

import { LOCAL_HOST } from '../../../core/ids.js';
import type { TeamView } from '../../../core/views/project-schemas.js';
import { TimeAgo, RunLink, TaskLink } from '../../components/page.js';
import { Aside } from '../../components/position.js';
import { StatusBadge } from '../../components/status.js';
import { Badge } from '../../components/ui/badge.js';
import { Card } from '../../components/ui/card.js';
import { nameOfTask } from '../../lib/format.js';
import { useTranslations } from '../../stores/preferences.js';
import { QuotaBars } from './quota-bars.js';

export function AgentCard({ agent }: { agent: TeamView['agents'][number] }) {
  const translations = useTranslations();
  const { team: t, locale, fromService } = translations;
  const { id, adapter, host, slots, status, tasks, resting, quota, note, last_seen, roles } = agent;
  return (
    <Card role="group" aria-label={id} className="space-y-3">
      <div>
        <div className="flex items-center justify-between gap-2">
          <h3 className="truncate font-semibold">{id}</h3>
          <StatusBadge status={status} />
        </div>
        <p className="text-xs text-muted-foreground">
          {[adapter, host !== LOCAL_HOST && host, t.slots(tasks.length, slots)].filter(Boolean).join(' · ')}
        </p>
        {last_seen && (
          <p className="text-xs text-muted-foreground">
            {t.seen} <TimeAgo time={last_seen} />
          </p>
        )}
      </div>
      {tasks.length > 0 && (
        <p className="flex flex-wrap gap-x-3">
          {tasks.map(({ run, task }) => (
            <TaskLink key={`${run} ${task}`} run={run} task={task} />
          ))}
        </p>
      )}
      {quota && <QuotaBars quota={quota} />}
      {resting && (
        <Aside label={`${t.until} ${new Date(resting.until ?? 0).toLocaleString(locale)}`} text={resting.reason} />
      )}
      {note && <Aside label={nameOfTask(note.task, translations)} text={note.text} />}
      {roles.map(({ run, role, reason }) => (
        <div key={run} className="space-y-1 border-t pt-3">
          <p className="flex items-center gap-2">
            <Badge>{role}</Badge>
            <RunLink run={run} className="truncate text-xs text-muted-foreground" />
          </p>
          <p className="wrap-anywhere">{fromService(reason)}</p>
        </div>
      ))}
    </Card>
  );
}

import { Link } from 'wouter';
import { pathTo } from '../../../api/pages.js';
import { allowancesOf, amountOf } from '../../../core/budget/budget.js';
import { hasEnded } from '../../../core/run/state.js';
import type { RunDetail } from '../../../core/views/run-schemas.js';
import { describeTimeSpent } from '../../../core/views/time-text.js';
import { BudgetBar } from '../../components/budget-bar.js';
import { Markdown } from '../../components/markdown.js';
import { Section } from '../../components/page.js';
import { StatusBadge, statusOfMeeting } from '../../components/status.js';
import { TakeoverOffer } from '../../components/takeover.js';
import { Badge } from '../../components/ui/badge.js';
import { Card, CardList } from '../../components/ui/card.js';
import { cost, costInDetail, nameInSeries } from '../../lib/format.js';
import { useTranslations } from '../../stores/preferences.js';
import { Comments } from './comments.js';

export function Sidebar({ run }: { run: RunDetail }) {
  const t = useTranslations();
  const { meetings, team, notes, request, usage, time } = run;
  const allowances = allowancesOf({ budget: run.budget, spent: { run: amountOf(usage) } }, { task: null, agent: null });
  const onlyTask = run.tasks.length === 1 ? run.tasks[0] : undefined;
  return (
    <>
      {meetings.length > 0 && (
        <Section title={t.run.meetings}>
          <CardList>
            {meetings.map((meeting, index) => (
              <li key={meeting.id}>
                <Link
                  href={pathTo.meeting(run.run, meeting.id)}
                  className="flex items-center gap-2 rounded-lg px-3 py-2.5 -outline-offset-2 hover:bg-foreground/3"
                >
                  <span className="truncate font-medium">{nameInSeries(meetings, index, t)}</span>
                  <span className="mr-auto shrink-0 text-xs text-muted-foreground">
                    {meeting.rounds > 0 && t.run.rounds(meeting.rounds)}
                  </span>
                  <StatusBadge status={statusOfMeeting(meeting, !hasEnded(run) && index === meetings.length - 1)} />
                </Link>
              </li>
            ))}
          </CardList>
        </Section>
      )}
      <Section title={t.run.cost}>
        <Card className="space-y-2 px-3 py-2.5">
          <p className="flex flex-wrap items-baseline gap-x-2">
            <span className="text-lg font-semibold tabular-nums">{cost(usage, t)}</span>
            <span className="text-xs text-muted-foreground">{costInDetail(usage, t)}</span>
          </p>
          {allowances.map((allowance) => (
            <BudgetBar key={allowance.limit} allowance={allowance} />
          ))}
        </Card>
      </Section>
      {time && (
        <Section title={t.run.time}>
          <Card className="space-y-2 px-3 py-2.5">
            <p className="tabular-nums">{t.fromDurations(describeTimeSpent(time, t.run.timeUses))}</p>
            {time.advice && <Markdown text={t.fromService(time.advice)} />}
          </Card>
        </Section>
      )}
      {team.length > 0 && (
        <Section title={t.run.roles}>
          <CardList>
            {team.map(({ agent, role, reason }) => (
              <li key={agent} className="px-3 py-2.5 wrap-anywhere">
                <p className="flex items-center justify-between gap-2 font-medium">
                  {agent} <Badge>{role}</Badge>
                </p>
                <p className="text-muted-foreground">{t.fromService(reason)}</p>
              </li>
            ))}
          </CardList>
        </Section>
      )}
      {request !== '' && request !== run.title && (
        <Section title={t.run.request}>
          <Card tabIndex={0} className="max-h-80 overflow-y-auto px-3 py-2.5">
            <Markdown text={request} />
          </Card>
        </Section>
      )}
      {notes.length > 0 && (
        <Section title={t.run.notes}>
          <CardList>
            {notes.map((note, index) => (
              <li key={index} className="px-3 py-2.5 wrap-anywhere">
                {t.fromService(note)}
              </li>
            ))}
          </CardList>
        </Section>
      )}
      <Comments run={run} />
      {onlyTask && <TakeoverOffer run={run.run} task={onlyTask} />}
    </>
  );
}

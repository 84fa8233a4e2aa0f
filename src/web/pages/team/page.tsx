import { Bot, Lock } from 'lucide-react';
import { hasEnded } from '../../../core/run/state.js';
import { describePerson } from '../../../core/views/people.js';
import type { TeamView } from '../../../core/views/project-schemas.js';
import { BudgetBar } from '../../components/budget-bar.js';
import { TimeAgo, CodeList, Columns, PageHeader, RunLink, Section, TaskLink } from '../../components/page.js';
import { Empty, WhenLoaded } from '../../components/states.js';
import { StatusBadge } from '../../components/status.js';
import { Badge } from '../../components/ui/badge.js';
import { CardList } from '../../components/ui/card.js';
import { cost } from '../../lib/format.js';
import { useWatch } from '../../stores/data.js';
import { useTranslations } from '../../stores/preferences.js';
import { useSession } from '../../stores/session.js';
import { AgentCard } from './agent-card.js';

export function TeamPage() {
  const t = useTranslations().team;
  return (
    <WhenLoaded isPage data={useWatch('team', {})}>
      {({ agents, leases, budgets }) => (
        <>
          <PageHeader title={t.title} />
          <Columns
            side={
              <>
                <Spend budgets={budgets} />
                <PeopleAndHosts />
              </>
            }
          >
            <Section title={t.agents}>
              {agents.length === 0 && <Empty icon={Bot} title={t.noAgents} hint={t.noAgentsHint} />}
              <div className="grid gap-3 pb-2 sm:grid-cols-2">
                {agents.map((agent) => (
                  <AgentCard key={agent.id} agent={agent} />
                ))}
              </div>
            </Section>
            <Leases leases={leases} />
          </Columns>
        </>
      )}
    </WhenLoaded>
  );
}

function Leases({ leases: { held, awaited } }: Pick<TeamView, 'leases'>) {
  const t = useTranslations();
  const all = [...held, ...awaited];
  return (
    <Section title={t.team.leases}>
      {all.length === 0 ? (
        <p className="text-muted-foreground">{t.team.noLeases}</p>
      ) : (
        <CardList>
          {all.map((lease) => (
            <li key={`${lease.run} ${lease.task}`} className="space-y-1.5 px-3 py-2.5">
              <p className="flex items-center gap-2">
                <TaskLink run={lease.run} task={lease.task} />
                <RunLink run={lease.run} className="mr-auto truncate text-muted-foreground" />
                {'granted_at' in lease ? (
                  <Badge tone="active">
                    <Lock />
                    {t.team.held}
                  </Badge>
                ) : (
                  <StatusBadge status="awaited" />
                )}
              </p>
              <CodeList items={lease.paths.map((path) => (path === '**' ? t.team.everything : path))} />
              {'waiting_for' in lease && (
                <p className="wrap-anywhere text-muted-foreground">{t.waitingFor(t.fromService(lease.waiting_for))}</p>
              )}
            </li>
          ))}
        </CardList>
      )}
    </Section>
  );
}

function Spend({ budgets }: Pick<TeamView, 'budgets'>) {
  const t = useTranslations();
  const live = useSession(({ runs }) => runs)?.filter((run) => !hasEnded(run)) ?? [];
  return (
    <Section title={t.team.spend}>
      {live.length === 0 ? (
        <p className="text-muted-foreground">{t.team.noSpend}</p>
      ) : (
        <CardList>
          {live.map(({ run, usage, budget }) => (
            <li key={run} className="space-y-2 px-3 py-2.5">
              <p className="flex justify-between gap-2 font-medium">
                <RunLink run={run} className="truncate" />
                <span className="shrink-0 tabular-nums">{cost(usage, t)}</span>
              </p>
              {Object.keys(budget).length === 0 && <p className="text-xs text-muted-foreground">{t.team.noBudget}</p>}
              {budgets.map(
                (each) => each.run === run && <BudgetBar key={`${each.spender} ${each.unit}`} allowance={each} />,
              )}
            </li>
          ))}
        </CardList>
      )}
    </Section>
  );
}

function PeopleAndHosts() {
  const t = useTranslations().team;
  const { people = [], hosts = [] } = useSession(({ project }) => project) ?? {};
  return (
    <>
      {people.length > 0 && (
        <Section title={t.people}>
          <CardList>
            {people.map((person) => (
              <li key={person.id} className="px-3 py-2.5 wrap-anywhere">
                <p className="font-medium">{person.id}</p>
                <p className="text-muted-foreground">{describePerson(person)}</p>
              </li>
            ))}
          </CardList>
        </Section>
      )}
      {hosts.length > 0 && (
        <Section title={t.hosts}>
          <CardList>
            {hosts.map(({ id, status, last_seen }) => (
              <li key={id} className="flex items-center gap-2 px-3 py-2.5">
                <span className="truncate font-medium">{id}</span>
                <span className="mr-auto text-xs text-muted-foreground">
                  <TimeAgo time={last_seen} />
                </span>
                <StatusBadge status={status} />
              </li>
            ))}
          </CardList>
        </Section>
      )}
    </>
  );
}

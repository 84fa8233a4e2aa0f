import prettyMilliseconds from 'pretty-ms';
import { WAITS, type TimeUse } from '../run/time-spent.js';
import type { Language } from '../settings/settings.js';
import type { TimeView } from './time-view.js';

const SHORTEST_NAMED_WAIT_MS = 1000;

export const TIME_LABELS: Record<Language, Record<TimeUse | 'waits', string>> = {
  en: {
    agents: 'agents',
    meetings: 'roles and meetings',
    checks: 'checks',
    waits: 'waits',
    lease_wait: 'for leases',
    agent_wait: 'for a free agent',
    queue_wait: 'for other runs',
    person_wait: 'for a person',
  },
  zh: {
    agents: 'Agent 工作',
    meetings: '角色与会议',
    checks: '检查',
    waits: '等待',
    lease_wait: '等待租约',
    agent_wait: '等待空闲 Agent',
    queue_wait: '等待其他运行',
    person_wait: '等待人工答复',
  },
};

/** `agents 2m 10s, checks 12s, waits 41s (for leases 40s)` */
export function describeTimeSpent(time: TimeView, labels = TIME_LABELS.en): string {
  const show = (use: keyof typeof labels, ms: number) =>
    `${labels[use]} ${prettyMilliseconds(ms, { unitCount: 2, secondsDecimalDigits: ms < 10_000 ? 1 : 0, subSecondsAsDecimals: true })}`;
  const waits = WAITS.reduce((sum, use) => sum + time[`${use}_ms`], 0);
  const causes = WAITS.filter((use) => time[`${use}_ms`] >= SHORTEST_NAMED_WAIT_MS).map((use) =>
    show(use, time[`${use}_ms`]),
  );
  return [
    show('agents', time.agents_ms),
    ...(time.meetings_ms > 0 ? [show('meetings', time.meetings_ms)] : []),
    show('checks', time.checks_ms),
    `${show('waits', waits)}${causes.length > 0 ? ` (${causes.join(', ')})` : ''}`,
  ].join(', ');
}

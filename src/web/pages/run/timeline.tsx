import { ChartNoAxesGantt } from 'lucide-react';
import { Link } from 'wouter';
import { pathTo } from '../../../api/pages.js';
import type { Span } from '../../../core/run/timeline.js';
import { Empty, WhenLoaded } from '../../components/states.js';
import { Card } from '../../components/ui/card.js';
import { cn } from '../../lib/cn.js';
import { clock, duration, nameOfMeeting, nameOfTask } from '../../lib/format.js';
import { useNow } from '../../lib/hooks.js';
import { useWatch } from '../../stores/data.js';
import { useTranslations } from '../../stores/preferences.js';
import { lanesOf, Scale, type Bar } from './timeline-layout.js';

const FILLS = {
  meeting: 'bg-meeting text-primary-foreground',
  lease: 'hatched border border-attention/70 text-attention/70',
  work: 'bg-active text-primary-foreground',
  landing: 'bg-success',
};
const PHASES = Object.keys(FILLS) as (keyof typeof FILLS)[];
/** A narrower bar has no room for its name. */
const MIN_LABELLED_SHARE = 0.06;

export function Timeline({ run, isLive }: { run: string; isLive: boolean }) {
  const now = useNow(isLive ? 1000 : null);
  return (
    <WhenLoaded data={useWatch('timeline', { run })}>
      {(spans) => <Chart run={run} spans={spans} now={now} />}
    </WhenLoaded>
  );
}

function Chart({ run, spans, now }: { run: string; spans: Span[]; now: number }) {
  const t = useTranslations().timeline;
  const lanes = lanesOf(spans, now);
  if (lanes.length === 0) return <Empty icon={ChartNoAxesGantt} title={t.empty} />;
  const scale = new Scale(lanes.flatMap(({ rows }) => rows.flat()));
  return (
    <Card className="space-y-3">
      <p aria-hidden className="flex justify-between text-xs text-muted-foreground tabular-nums sm:ml-28">
        {[0, 0.5, 1].map((share) => (
          <span key={share}>{clock(scale.timeAt(share))}</span>
        ))}
      </p>
      {lanes.map(({ agent, rows }) => (
        <div key={agent} role="group" aria-label={agent ?? t.unassigned} className="border-t pt-3 sm:flex">
          <p title={agent ?? undefined} className="w-full shrink-0 truncate pr-3 leading-6 font-medium sm:w-28">
            {agent ?? t.unassigned}
          </p>
          <div className="min-w-0 flex-1 space-y-1">
            {rows.map((row, index) => (
              <div key={index} className="relative h-6">
                {row.map((bar, place) => (
                  <TimelineBar key={place} run={run} bar={bar} scale={scale} />
                ))}
              </div>
            ))}
          </div>
        </div>
      ))}
      <p className="flex flex-wrap gap-x-4 gap-y-1 border-t pt-3 text-xs text-muted-foreground">
        {PHASES.map((phase) => (
          <span key={phase} className="flex items-center gap-1.5">
            <span className={cn('size-3 rounded-xs', FILLS[phase])} />
            {t.phase[phase]}
          </span>
        ))}
        {scale.isShortened && <span className="sm:ml-auto">{t.shortened}</span>}
      </p>
    </Card>
  );
}

function TimelineBar({ run, bar: { subject, phase, from, to }, scale }: { run: string; bar: Bar; scale: Scale }) {
  const t = useTranslations();
  if (phase === 'agent') return null;
  const [left, right] = [scale.shareOf(from), scale.shareOf(to)];
  const name = phase === 'meeting' ? nameOfMeeting(subject, t) : nameOfTask(subject, t);
  const label = `${name}: ${t.timeline.phase[phase]}, ${duration(to - from, t)}`;
  const isMain = phase === 'work' || phase === 'meeting';
  return (
    <Link
      href={(phase === 'meeting' ? pathTo.meeting : pathTo.task)(run, subject.replace(/\+candidate-\d+$/, ''))}
      title={label}
      aria-label={label}
      tabIndex={isMain ? 0 : -1}
      style={{ left: `${left * 100}%`, width: `calc(${(right - left) * 100}% - 1px)` }}
      className={cn(
        'absolute h-full min-w-0.5 truncate rounded-sm text-xs leading-6 font-medium hover:opacity-80',
        FILLS[phase],
      )}
    >
      {isMain && right - left >= MIN_LABELLED_SHARE && <span className="px-1.5">{name}</span>}
    </Link>
  );
}

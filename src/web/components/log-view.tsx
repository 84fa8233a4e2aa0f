import { ScrollText } from 'lucide-react';
import { memo, useLayoutEffect, useRef, useState } from 'react';
import type { LogFilter, LogPage } from '../../core/run/log.js';
import { cn } from '../lib/cn.js';
import { clock, nameOfTask } from '../lib/format.js';
import { useAction } from '../stores/actions.js';
import { useWatch } from '../stores/data.js';
import { useTranslations } from '../stores/preferences.js';
import { Empty, WhenLoaded } from './states.js';
import { Button } from './ui/button.js';

/** The most lines that are kept of a growing log. The user can load earlier lines again. */
const MAX_LINES = 2000;
const NEAR_END_PX = 40;

function append(before: LogPage, { entries: added, next }: LogPage): LogPage {
  const all = [...before.entries, ...added];
  const entries = all.slice(-MAX_LINES);
  return { entries, next, start: entries.length < all.length ? (entries[0]?.offset ?? 0) : before.start };
}

type Props = LogFilter & { run: string };

export function LogView(query: Props) {
  const t = useTranslations().log;
  return (
    <WhenLoaded data={useWatch('log', query, append)}>
      {(tail) =>
        tail.entries.length > 0 ? (
          <Lines query={query} tail={tail} />
        ) : (
          <Empty icon={ScrollText} title={query.checks ? t.noChecks : t.empty} />
        )
      }
    </WhenLoaded>
  );
}

function Lines({ query, tail }: { query: Props; tail: LogPage }) {
  const t = useTranslations().log;
  const { isBusy, act } = useAction();
  // Earlier lines that the user loaded are kept separately, as long as there is no gap between them and the tail.
  const [loadedEarlier, setLoadedEarlier] = useState<LogPage | null>(null);
  const earlier = loadedEarlier && loadedEarlier.next >= tail.start ? loadedEarlier : null;
  const entries = [...(earlier?.entries.filter(({ offset }) => offset < tail.start) ?? []), ...tail.entries];
  const start = earlier?.start ?? tail.start;

  const box = useRef<HTMLDivElement>(null);
  const isAtEnd = useRef(true);
  useLayoutEffect(() => {
    if (isAtEnd.current) box.current?.scrollTo({ top: box.current.scrollHeight });
  }, [tail]);

  const showEarlier = () =>
    act(async (api) => {
      const page = await api.log({ ...query, before: start });
      setLoadedEarlier({ entries: [...page.entries, ...entries], start: page.start, next: tail.next });
    });

  return (
    <div
      ref={box}
      role="log"
      aria-live="off"
      aria-label={t.name}
      tabIndex={0}
      onScroll={({ currentTarget: { scrollHeight, scrollTop, clientHeight } }) => {
        isAtEnd.current = scrollHeight - scrollTop - clientHeight < NEAR_END_PX;
      }}
      className="max-h-[max(20rem,calc(100dvh-23rem))] overflow-y-auto rounded-lg border bg-card py-2"
    >
      {start > 0 && (
        <Button variant="ghost" className="w-full" isBusy={isBusy} onClick={showEarlier}>
          {t.earlier}
        </Button>
      )}
      {entries.map((entry) => (
        <Line key={entry.offset} entry={entry} showsSource={query.task === undefined} />
      ))}
    </div>
  );
}

const Line = memo(function Line({ entry, showsSource }: { entry: LogPage['entries'][number]; showsSource: boolean }) {
  const t = useTranslations();
  const { at, kind } = entry;
  const source = nameOfTask(entry.source, t);
  const text = kind === 'progress' ? t.fromService(entry.text) : entry.text;
  return (
    <div
      className={cn('flex gap-3 px-3 font-mono text-xs leading-5', kind === 'progress' && 'bg-muted/70 font-medium')}
    >
      <time dateTime={at} className="shrink-0 text-muted-foreground select-none max-sm:hidden">
        {clock(at)}
      </time>
      {showsSource && (
        <span title={source} className="w-20 shrink-0 truncate text-muted-foreground sm:w-28">
          {source}
        </span>
      )}
      <span className="min-h-5 min-w-0 wrap-anywhere whitespace-pre-wrap">{text}</span>
    </div>
  );
});

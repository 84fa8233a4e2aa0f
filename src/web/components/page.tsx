// The layout components that all pages share.
import { ChevronRight, ExternalLink } from 'lucide-react';
import { useEffect, useId, type ReactNode } from 'react';
import { Link } from 'wouter';
import { pathTo } from '../../api/pages.js';
import { needsPerson } from '../../core/run/state.js';
import { cn } from '../lib/cn.js';
import { ago, nameOfTask } from '../lib/format.js';
import { useNow } from '../lib/hooks.js';
import { useTranslations } from '../stores/preferences.js';
import { useRunSummary, useSession } from '../stores/session.js';

interface HeaderProps {
  title: string;
  /** The run that the page is a part of. */
  within?: string;
  badge?: ReactNode;
  actions?: ReactNode;
  /** Short facts, shown in a line. */
  children?: ReactNode;
}

export function PageHeader({ title, within, badge, actions, children }: HeaderProps) {
  const waiting = useSession(({ runs }) => runs?.filter(needsPerson).length ?? 0);
  useEffect(() => {
    document.title = `${waiting > 0 ? `(${waiting}) ` : ''}${title} · Swarm`;
  }, [title, waiting]);
  return (
    <div className="space-y-2">
      {within !== undefined && <Breadcrumbs run={within} />}
      <div className="flex flex-wrap items-start justify-between gap-x-4 gap-y-3">
        <div className="min-w-0 flex-1 basis-72 space-y-2">
          <h1 className="text-xl font-semibold tracking-tight wrap-anywhere">{title}</h1>
          {(badge ?? children) && (
            <div className="flex flex-wrap items-center gap-x-4 gap-y-1.5 text-muted-foreground">
              {badge}
              {children}
            </div>
          )}
        </div>
        {actions}
      </div>
    </div>
  );
}

function Breadcrumbs({ run }: { run: string }) {
  const t = useTranslations();
  return (
    <nav aria-label={t.shell.trail} className="flex items-center gap-1 text-muted-foreground">
      <Link href="/" className="shrink-0 hover:underline">
        {t.runs.title}
      </Link>
      <ChevronRight className="size-3.5 shrink-0" />
      <RunLink run={run} className="truncate" />
    </nav>
  );
}

export function RunLink({ run, className }: { run: string; className?: string }) {
  const title = useRunSummary(run)?.title;
  return (
    <Link href={pathTo.run(run)} className={cn('hover:underline', className)}>
      {title ?? run}
    </Link>
  );
}

export function TaskLink({ run, task }: { run: string; task: string }) {
  const t = useTranslations();
  return (
    <Link href={pathTo.task(run, task)} className="font-mono text-xs font-semibold wrap-anywhere text-active underline">
      {nameOfTask(task, t)}
    </Link>
  );
}

export function Section({ title, children }: { title: string; children: ReactNode }) {
  const id = useId();
  return (
    <section aria-labelledby={id} className="min-w-0 space-y-2">
      <h2 id={id} className="text-xs font-semibold tracking-wide text-muted-foreground uppercase">
        {title}
      </h2>
      {children}
    </section>
  );
}

/** On a narrow screen, `side` comes after the main content. Without `side`, the content has the whole width. */
export function Columns({ side, children }: { side: ReactNode; children: ReactNode }) {
  return (
    <div className={cn('grid items-start gap-6', Boolean(side) && 'lg:grid-cols-[minmax(0,1fr)_19rem]')}>
      <div className="min-w-0 space-y-4">{children}</div>
      {side && <div className="min-w-0 space-y-6">{side}</div>}
    </div>
  );
}

export const TABS_ID = 'tabs';

/** Each tab is a link, so that the selected tab survives a reload. The first tab has no path of its own. */
export function Tabs({ base, tabs, current }: { base: string; tabs: Record<string, string>; current: string }) {
  const t = useTranslations();
  return (
    <nav id={TABS_ID} aria-label={t.shell.sections} className="flex border-b">
      {Object.entries(tabs).map(([name, label], index) => (
        <Link
          key={name}
          href={index === 0 ? base : `${base}/${name}`}
          aria-current={name === current ? 'page' : undefined}
          className="-mb-px border-b-2 border-transparent px-2 py-2 font-medium whitespace-nowrap text-muted-foreground hover:text-foreground aria-[current]:border-foreground aria-[current]:text-foreground sm:px-3"
        >
          {label}
        </Link>
      ))}
    </nav>
  );
}

export function TemporalLink({ url }: { url: string | null }) {
  const t = useTranslations();
  if (url === null) return null;
  return (
    <a
      href={url}
      target="_blank"
      rel="noreferrer"
      className="inline-flex items-center gap-1 hover:text-foreground hover:underline"
    >
      {t.temporal}
      <ExternalLink className="size-3.5" />
    </a>
  );
}

export function TimeAgo({ time }: { time: string }) {
  const t = useTranslations();
  return (
    <time dateTime={time} title={new Date(time).toLocaleString(t.locale)}>
      {ago(time, useNow(20_000), t)}
    </time>
  );
}

/** A list of inline code items, such as paths and commands. */
export function CodeList({ items }: { items: readonly string[] }) {
  return (
    <span className="flex min-w-0 flex-wrap gap-1">
      {items.map((item) => (
        <code
          key={item}
          className="min-w-0 rounded bg-muted px-1.5 py-0.5 font-mono text-xs wrap-anywhere text-foreground"
        >
          {item}
        </code>
      ))}
    </span>
  );
}

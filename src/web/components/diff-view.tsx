import { FileDiff } from 'lucide-react';
import parseDiff from 'parse-diff';
import { Fragment, useMemo, useState } from 'react';
import type { OutputOf } from '../../api/index.js';
import { cn } from '../lib/cn.js';
import { useFetched } from '../stores/data.js';
import { useTranslations } from '../stores/preferences.js';
import { useShowMore } from './show-more.js';
import { TaskLink } from './page.js';
import { Empty, WhenLoaded } from './states.js';

const INITIALLY_OPEN_FILES = 10;

/** The diff is fetched again whenever `version` changes. */
export function DiffView({ run, task, version }: { run: string; task?: string; version: string | number }) {
  const diff = useFetched((api) => api.diff({ run, task }), version);
  return <WhenLoaded data={diff}>{(value) => <Patch diff={value} showsTaskNames={task === undefined} />}</WhenLoaded>;
}

function Patch({ diff, showsTaskNames }: { diff: OutputOf<'diff'>; showsTaskNames: boolean }) {
  const t = useTranslations().diff;
  const files = useMemo(() => filesIn(diff), [diff]);
  const [shown, more] = useShowMore(files, 50);
  if (files.length === 0) return <Empty icon={FileDiff} title={t.empty} />;
  return (
    <div className="space-y-3">
      <p className="text-muted-foreground">{t.files(diff.files.length)}</p>
      {shown.map(({ file, landed }, index) => (
        <Fragment key={index}>
          {showsTaskNames && landed && landed !== shown[index - 1]?.landed && (
            <p className="flex items-baseline gap-2 pt-2">
              <TaskLink run={landed.run} task={landed.task} />
              <span className="font-mono text-xs text-muted-foreground">{landed.commit.slice(0, 7)}</span>
            </p>
          )}
          <File file={file} isInitiallyOpen={index < INITIALLY_OPEN_FILES} />
        </Fragment>
      ))}
      {more}
    </div>
  );
}

/** The patch is a series of commits, so a file can appear more than once. */
function filesIn({ patch, commits }: OutputOf<'diff'>) {
  return patch.split(/\n(?=commit [\da-f]{40})/).flatMap((text) => {
    const landed = commits.find(({ commit }) => text.startsWith(`commit ${commit}`));
    return parseDiff(text.slice(text.indexOf('\ndiff --git ') + 1)).map((file) => ({ file, landed }));
  });
}

function File({ file, isInitiallyOpen }: { file: parseDiff.File; isInitiallyOpen: boolean }) {
  const [isOpen, setOpen] = useState(isInitiallyOpen);
  const { from, to, additions, deletions } = file;
  const name = [...new Set([from, to])].filter((path) => path && path !== '/dev/null').join(' → ');
  return (
    <details
      open={isOpen}
      onToggle={(event) => setOpen(event.currentTarget.open)}
      className="overflow-hidden rounded-lg border bg-card"
    >
      <summary className="bg-muted/60 px-3 py-2 font-mono text-xs -outline-offset-2">
        <span className="font-medium wrap-anywhere">{name}</span>
        <span className="float-right ml-3 space-x-2">
          <span className="text-success">+{additions}</span>
          <span className="text-destructive">−{deletions}</span>
        </span>
      </summary>
      {isOpen && <Changes chunks={file.chunks} />}
    </details>
  );
}

const LINE = { add: 'bg-success/10', del: 'bg-destructive/10', normal: '', chunk: 'bg-active/5 text-muted-foreground' };

function Changes({ chunks }: { chunks: parseDiff.Chunk[] }) {
  const t = useTranslations().diff;
  const lines = chunks.flatMap(({ content, changes }) => [
    { type: 'chunk' as const, content, number: undefined },
    ...changes.map((change) => ({ ...change, number: change.type === 'normal' ? change.ln2 : change.ln })),
  ]);
  const [shown, more] = useShowMore(lines, 400);
  if (lines.length === 0) return <p className="border-t px-3 py-2 text-muted-foreground">{t.noText}</p>;
  return (
    <div className="border-t">
      {shown.map(({ type, content, number }, index) => (
        <div key={index} className={cn('flex gap-3 pr-3 font-mono text-xs leading-5', LINE[type])}>
          <span className="w-10 shrink-0 text-right text-muted-foreground select-none">{number}</span>
          <span className="min-w-0 wrap-anywhere whitespace-pre-wrap">{content}</span>
        </div>
      ))}
      {more}
    </div>
  );
}

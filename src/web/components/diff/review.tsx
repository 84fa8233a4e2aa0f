import { FileDiff } from 'lucide-react';
import { useDeferredValue, useMemo, type ReactNode } from 'react';
import { hasEnded } from '../../../core/run/state.js';
import { useIsWide } from '../../lib/hooks.js';
import { usePreferences, useTranslations } from '../../stores/preferences.js';
import { useRunSummary } from '../../stores/session.js';
import { Empty } from '../states.js';
import { Choice } from '../ui/choice.js';
import './diff.css';
import { FileCard } from './file-card.js';
import { anchorOf, FileList } from './file-list.js';
import { LineCounts } from './file-marks.js';
import { parseFiles } from './parse.js';

const EAGER_FILES = 2;
/** These fill the screen. The cards of the other files are added just after they have been shown. */
const FIRST_CARDS = 30;

/** `children` are more controls for the toolbar. */
export function Review({ run, patch, children }: { run: string; patch: string; children: ReactNode }) {
  const t = useTranslations();
  const files = useMemo(() => parseFiles(patch).sort((a, b) => a.folder.localeCompare(b.folder)), [patch]);
  const cards = useDeferredValue(files, files.slice(0, FIRST_CARDS));
  const layout = usePreferences(({ diffLayout }) => diffLayout);
  const isWide = useIsWide();
  const summary = useRunSummary(run);
  if (files.length === 0) return <Empty icon={FileDiff} title={t.diff.empty} />;

  const reviewed = summary?.kind === 'revert' ? null : run;
  const total = (field: 'additions' | 'deletions') => files.reduce((sum, file) => sum + file[field], 0);
  return (
    <div className="space-y-3">
      <div className="flex flex-wrap items-center gap-2">
        <div className="min-w-0 flex-1 basis-64">
          <p className="flex items-baseline gap-2 font-medium">
            {t.diff.files(new Set(files.map(({ path }) => path)).size)}
            <LineCounts additions={total('additions')} deletions={total('deletions')} />
          </p>
          {reviewed && summary && (
            <p className="text-xs text-muted-foreground">
              {hasEnded(summary) ? t.review.howTo : t.review.howToWhileLive}
            </p>
          )}
        </div>
        {children}
        {isWide && (
          <Choice
            label={t.diff.layout}
            options={t.diff.layouts}
            value={layout}
            onChange={(diffLayout) => usePreferences.setState({ diffLayout })}
          />
        )}
      </div>
      <div className="grid grid-cols-1 items-start gap-3 lg:grid-cols-[14rem_minmax(0,1fr)]">
        <FileList files={files} run={run} />
        <div className="space-y-3">
          {cards.map((file, index) => (
            <FileCard
              key={`${file.kind} ${file.path}`}
              id={anchorOf(index)}
              isEager={index < EAGER_FILES}
              isSplit={isWide && layout === 'split'}
              {...{ file, reviewed }}
            />
          ))}
        </div>
      </div>
    </div>
  );
}

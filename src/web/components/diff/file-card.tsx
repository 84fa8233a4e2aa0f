import { ChevronRight } from 'lucide-react';
import { memo, useState } from 'react';
import { cn } from '../../lib/cn.js';
import { useHasComeNear } from '../../lib/hooks.js';
import { useTranslations } from '../../stores/preferences.js';
import { Badge } from '../ui/badge.js';
import { Button } from '../ui/button.js';
import { FileLines, ROWS_AT_ONCE, type FileProps } from './file-lines.js';
import { KINDS, LineCounts } from './file-marks.js';
import { rowsOf } from './hunks.js';

const ROW_HEIGHT_PX = 20;
const HUGE_CHARACTERS = 200_000;
const NOTE = 'px-3 py-2 text-muted-foreground';

interface Props extends FileProps {
  /** Draws the lines even while they are far from the screen. */
  isEager: boolean;
}

export const FileCard = memo(function FileCard({ id, ...props }: Props & { id: string }) {
  const t = useTranslations().diff;
  const { path, oldPath, kind, endings, modeChange } = props.file;
  const [isOpen, setOpen] = useState(true);
  return (
    <div id={id} role="group" aria-label={path} className="overflow-clip rounded-lg border bg-card">
      <button
        type="button"
        aria-expanded={isOpen}
        onClick={() => setOpen(!isOpen)}
        className="sticky top-13 z-10 flex w-full items-center gap-2 bg-muted px-3 py-2 text-left text-xs -outline-offset-2"
      >
        <ChevronRight className={cn('size-4 shrink-0 text-muted-foreground', isOpen && 'rotate-90')} />
        <span className="flex min-w-0 flex-1 flex-wrap items-center gap-x-2 gap-y-1">
          <span className="font-mono font-medium wrap-anywhere">
            {oldPath === path ? path : `${oldPath} → ${path}`}
          </span>
          {kind !== 'modify' && (
            <Badge tone={KINDS[kind].tone} className="bg-card">
              {t.kind[kind]}
            </Badge>
          )}
          {endings !== 'lf' && <Badge className="bg-card">{t.endings[endings]}</Badge>}
          {modeChange && <Badge className="bg-card">{t.mode(modeChange.from, modeChange.to)}</Badge>}
        </span>
        <LineCounts {...props.file} />
      </button>
      {isOpen && <Body {...props} />}
    </div>
  );
});

/** Lines are drawn only once they come near the screen, so that a diff of hundreds of files opens at once. */
function Body({ isEager, ...props }: Props) {
  const t = useTranslations().diff;
  const { hunks, isBinary, kind, additions, deletions, unterminated } = props.file;
  const [element, isNear] = useHasComeNear();
  const [wantsHuge, setWantsHuge] = useState(false);
  const rows = rowsOf(hunks);
  if (isBinary) return <p className={NOTE}>{t.binary}</p>;
  if (rows.length === 0) {
    return <p className={NOTE}>{kind === 'add' || kind === 'delete' ? t.emptyFile : t.sameText}</p>;
  }

  const characters = rows.reduce((sum, { content }) => sum + content.length, 0);
  const isFolded = (additions + deletions > ROWS_AT_ONCE || characters > HUGE_CHARACTERS) && !wantsHuge;
  const expectedHeight = (Math.min(rows.length, ROWS_AT_ONCE) + hunks.length) * ROW_HEIGHT_PX;
  return (
    <div ref={element}>
      {isFolded ? (
        <p className={cn(NOTE, 'flex flex-wrap items-center justify-between gap-2')}>
          {t.huge}
          <Button variant="outline" onClick={() => setWantsHuge(true)}>
            {t.showHuge}
          </Button>
        </p>
      ) : isEager || isNear ? (
        <FileLines {...props} />
      ) : (
        <div style={{ height: expectedHeight }} />
      )}
      {unterminated && !isFolded && <p className={cn(NOTE, 'border-t py-1 text-xs')}>{t.unterminated[unterminated]}</p>}
    </div>
  );
}

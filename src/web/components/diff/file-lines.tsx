import { Plus } from 'lucide-react';
import { Fragment, useCallback, useMemo, useState } from 'react';
import { Decoration, Diff, getChangeKey, Hunk, type ChangeData, type RenderGutter } from 'react-diff-view';
import { useTranslations } from '../../stores/preferences.js';
import { keyOfLine, saveLineDraft, useLineDrafts, type Line } from '../../stores/review.js';
import { LineComment } from '../line-comment.js';
import { useShowMore } from '../show-more.js';
import { highlight } from './highlight.js';
import { firstRows, pairRows, rowsOf } from './hunks.js';
import { CR_MARK, type ChangedFile } from './parse.js';

export const ROWS_AT_ONCE = 1000;
const MAX_QUOTE_LENGTH = 500;

export interface FileProps {
  file: ChangedFile;
  isSplit: boolean;
  /** The run whose follow-up gets the comments. With null, lines take no comments. */
  reviewed: string | null;
}

export function FileLines({ file, isSplit, reviewed }: FileProps) {
  const t = useTranslations().review;
  const [{ length: shown }, more] = useShowMore(rowsOf(file.hunks), ROWS_AT_ONCE);
  const { hunks, tokens } = useMemo(() => {
    const first = firstRows(file.hunks, shown);
    return { hunks: isSplit ? first.map(pairRows) : first, tokens: highlight(file.path, first) };
  }, [file, shown, isSplit]);

  const [opened, setOpened] = useState<string | null>(null);
  const drafts = useLineDrafts(reviewed ?? '').filter(({ path }) => path === file.path || path === file.oldPath);
  const byLine = new Map(drafts.map((draft) => [keyOfLine(draft), draft]));
  const widgets = (drafts.length > 0 ? rowsOf(hunks) : []).flatMap((change) => {
    const key = keyOfLine(lineOf(file, change));
    const draft = byLine.get(key);
    if (!draft || reviewed === null) return [];
    const editor = <LineComment key={key} run={reviewed} draft={draft} autoFocus={key === opened} />;
    return [[getChangeKey(change), editor] as const];
  });

  const renderGutter = useCallback<RenderGutter>(
    ({ change, side, renderDefault }) => {
      const line = lineOf(file, change);
      if (reviewed === null || side !== line.side) return <span>{renderDefault()}</span>;
      const open = () => {
        saveLineDraft(reviewed, line);
        setOpened(keyOfLine(line));
      };
      return (
        <button type="button" aria-label={t.commentOn(line.line, side)} onClick={open}>
          <Plus />
          {renderDefault()}
        </button>
      );
    },
    [file, reviewed, t],
  );

  return (
    <>
      <Diff
        optimizeSelection
        viewType={isSplit ? 'split' : 'unified'}
        diffType={file.kind}
        widgets={Object.fromEntries(widgets)}
        {...{ hunks, tokens, renderGutter }}
      >
        {(all) =>
          all.map((hunk) => (
            <Fragment key={hunk.content}>
              <Decoration>{hunk.content}</Decoration>
              <Hunk hunk={hunk} />
            </Fragment>
          ))
        }
      </Diff>
      {more}
    </>
  );
}

function lineOf({ path, oldPath, endings }: ChangedFile, change: ChangeData): Line {
  const isMarked = endings === 'mixed' && change.content.endsWith(CR_MARK);
  const quote = change.content.slice(0, isMarked ? -CR_MARK.length : undefined).slice(0, MAX_QUOTE_LENGTH);
  if (change.type === 'delete') return { path: oldPath, side: 'old', line: change.lineNumber, quote };
  return { path, side: 'new', line: change.type === 'insert' ? change.lineNumber : change.newLineNumber, quote };
}

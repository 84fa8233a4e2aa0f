import { MessageSquare } from 'lucide-react';
import { useState } from 'react';
import { useTranslations } from '../../stores/preferences.js';
import { isWritten, useLineDrafts } from '../../stores/review.js';
import { Input } from '../ui/fields.js';
import { KINDS, LineCounts } from './file-marks.js';
import type { ChangedFile } from './parse.js';

const MAX_FILES_WITHOUT_FILTER = 8;

export const anchorOf = (index: number) => `file-${index}`;

/** Lists the files under their folders. Choosing a file scrolls to it. */
export function FileList({ files, run }: { files: ChangedFile[]; run: string }) {
  const t = useTranslations().diff;
  const [filter, setFilter] = useState('');
  const commented = new Set(useLineDrafts(run).flatMap((draft) => (isWritten(draft) ? draft.path : [])));
  const entries = files
    .map((file, index) => ({ file, index, folder: file.folder }))
    .filter(({ file }) => file.path.toLowerCase().includes(filter.trim().toLowerCase()));
  return (
    <nav
      aria-label={t.fileList}
      className="flex max-h-56 flex-col gap-2 lg:sticky lg:top-16 lg:max-h-[calc(100dvh-12rem)]"
    >
      {files.length > MAX_FILES_WITHOUT_FILTER && (
        <Input
          type="search"
          aria-label={t.filter}
          placeholder={t.filter}
          value={filter}
          onChange={(event) => setFilter(event.target.value)}
          className="shrink-0"
        />
      )}
      <ul className="relative overflow-y-auto rounded-lg border bg-card p-1 text-xs">
        {entries.map(({ file, index, folder }, place) => {
          const { Icon, colour } = KINDS[file.kind];
          return (
            <li key={index}>
              {folder !== (entries[place - 1]?.folder ?? '') && (
                <p className="px-2 pt-2 pb-0.5 wrap-anywhere text-muted-foreground">{folder}</p>
              )}
              <button
                type="button"
                title={file.path}
                onClick={() => jumpTo(index)}
                className="flex h-7 w-full items-center gap-1.5 rounded-md px-2 text-left -outline-offset-2 hover:bg-muted"
              >
                <Icon className={`size-3.5 shrink-0 ${colour}`} />
                <span className="mr-auto truncate">{file.path.slice(folder.length)}</span>
                <span className="sr-only">{t.kind[file.kind]}</span>
                {(commented.has(file.path) || commented.has(file.oldPath)) && (
                  <MessageSquare role="img" aria-label={t.commented} className="size-3.5 shrink-0 text-attention" />
                )}
                <LineCounts {...file} />
              </button>
            </li>
          );
        })}
        {entries.length === 0 && <li className="p-2 text-muted-foreground">{t.noMatch}</li>}
      </ul>
    </nav>
  );
}

function jumpTo(index: number): void {
  const card = document.getElementById(anchorOf(index));
  card?.querySelector('button')?.focus({ preventScroll: true });
  card?.scrollIntoView();
}

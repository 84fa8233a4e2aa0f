import { Trash2 } from 'lucide-react';
import { useTranslations } from '../stores/preferences.js';
import { removeLineDrafts, saveLineDraft, type LineDraft } from '../stores/review.js';
import { Button } from './ui/button.js';
import { Textarea } from './ui/fields.js';

interface Props {
  run: string;
  draft: LineDraft;
  autoFocus?: boolean;
  readOnly?: boolean;
}

/** Edits a comment on a line. Each key press is saved, so there is no button to forget. */
export function LineComment({ run, draft, ...field }: Props) {
  const t = useTranslations().review;
  const remove = () => removeLineDrafts(run, [draft]);
  return (
    <div className="flex items-start gap-1 font-sans text-sm">
      <Textarea
        {...field}
        aria-label={t.commentAt(draft.path, draft.line, draft.side)}
        placeholder={t.commentHint}
        value={draft.content}
        onChange={(event) => saveLineDraft(run, draft, event.target.value)}
        onKeyDown={(event) => event.key === 'Escape' && draft.content === '' && remove()}
      />
      <Button variant="ghost" size="icon" aria-label={t.remove} title={t.remove} onClick={remove}>
        <Trash2 />
      </Button>
    </div>
  );
}

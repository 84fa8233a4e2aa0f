import { MessageSquare, Reply } from 'lucide-react';
import { useState } from 'react';
import { LineComment } from '../../components/line-comment.js';
import { Button } from '../../components/ui/button.js';
import { CardList } from '../../components/ui/card.js';
import { useDraft } from '../../stores/drafts.js';
import { useTranslations } from '../../stores/preferences.js';
import { isWritten, keyOfLine, removeLineDrafts, useLineDrafts } from '../../stores/review.js';
import { useRevise } from '../../stores/revise.js';
import { BarForm } from './bar-form.js';

/** Sends the text and all comments on lines as one revision. They stay until the service has accepted it. */
export function FollowUp({ run }: { run: string }) {
  const t = useTranslations().review;
  const { isBusy, revise } = useRevise();
  const [content, setContent] = useDraft(`follow-up ${run}`);
  const [showsComments, setShowsComments] = useState(false);
  const drafts = useLineDrafts(run);
  const comments = drafts.filter(isWritten);
  const isEmpty = content.trim() === '' && comments.length === 0;
  const send = () =>
    revise({ run, content, comments }, () => {
      setContent('');
      removeLineDrafts(run, drafts);
    });

  return (
    <BarForm
      name={t.name}
      placeholder={t.placeholder}
      text={content}
      onText={setContent}
      isBusy={isBusy}
      isOneRow={drafts.length === 0}
      onSend={isEmpty ? null : send}
    >
      {drafts.length > 0 && (
        <Button variant="ghost" aria-expanded={showsComments} onClick={() => setShowsComments(!showsComments)}>
          <MessageSquare className="text-attention" />
          {t.comments(comments.length)}
        </Button>
      )}
      <Button type="submit" className="ml-auto" isBusy={isBusy} disabled={isEmpty}>
        <Reply />
        <span className={drafts.length === 0 ? 'max-sm:sr-only' : ''}>{t.send}</span>
      </Button>
      {showsComments && drafts.length > 0 && (
        <CardList className="max-h-[40dvh] w-full overflow-y-auto">
          {drafts.map((draft) => (
            <li key={keyOfLine(draft)} className="space-y-1 p-2">
              <p className="truncate font-mono text-xs">
                <span className="font-medium">{t.place(draft.path, draft.line, draft.side)}</span>{' '}
                <span className="text-muted-foreground">{draft.quote}</span>
              </p>
              <LineComment run={run} draft={draft} readOnly={isBusy} />
            </li>
          ))}
        </CardList>
      )}
    </BarForm>
  );
}

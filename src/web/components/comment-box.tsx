import { useState } from 'react';
import { notify, useAction } from '../stores/actions.js';
import { useDraft } from '../stores/drafts.js';
import { useTranslations } from '../stores/preferences.js';
import { Button } from './ui/button.js';
import { Checkbox, Textarea } from './ui/fields.js';

/** Sends a comment to `meeting` or, without a meeting, to the whole run. */
export function CommentBox({ run, meeting }: { run: string; meeting?: string }) {
  const t = useTranslations();
  const { isBusy, act } = useAction();
  const [content, setContent] = useDraft(`comment ${meeting ?? run}`);
  const [blocking, setBlocking] = useState(false);
  const send = () =>
    act(async (api) => {
      await (meeting ? api.commentOnMeeting({ meeting, content, blocking }) : api.comment({ run, content }));
      setContent('');
      setBlocking(false);
      notify({ text: t.meeting.sent });
    });

  return (
    <form
      className="space-y-2"
      onSubmit={(event) => {
        event.preventDefault();
        if (content.trim() !== '') send();
      }}
    >
      <Textarea
        submitsOnEnter
        aria-label={meeting ? t.meeting.speak : t.run.comment}
        placeholder={meeting ? t.meeting.speakHint : t.run.commentHint}
        value={content}
        readOnly={isBusy}
        onChange={(event) => setContent(event.target.value)}
        className="min-h-16"
      />
      <div className="flex flex-wrap items-center justify-end gap-3">
        {meeting && (
          <div className="mr-auto">
            <Checkbox label={t.meeting.object} checked={blocking} onChange={setBlocking} />
          </div>
        )}
        <Button type="submit" variant="outline" isBusy={isBusy} disabled={content.trim() === ''}>
          {t.meeting.send}
        </Button>
      </div>
    </form>
  );
}

import { useState } from 'react';
import { notify, useAction } from '../stores/actions.js';
import { useDraft } from '../stores/drafts.js';
import { useWords } from '../stores/preferences.js';
import { Button } from './ui/button.js';
import { Textarea } from './ui/fields.js';

/** Speaks to `meeting`, or without one to the whole run. */
export function CommentBox({ run, meeting }: { run: string; meeting?: string }) {
  const words = useWords();
  const { isBusy, act } = useAction();
  const [content, setContent] = useDraft(`comment ${meeting ?? run}`);
  const [blocking, setBlocking] = useState(false);
  const send = () =>
    act(async (api) => {
      await (meeting ? api.commentOnMeeting({ meeting, content, blocking }) : api.comment({ run, content }));
      setContent('');
      setBlocking(false);
      notify({ text: words.meeting.sent });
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
        aria-label={meeting ? words.meeting.speak : words.run.comment}
        placeholder={meeting ? words.meeting.speakHint : words.run.commentHint}
        value={content}
        readOnly={isBusy}
        onChange={(event) => setContent(event.target.value)}
        className="min-h-16"
      />
      <div className="flex flex-wrap items-center justify-end gap-3">
        {meeting && (
          <label className="mr-auto flex items-center gap-2">
            <input
              type="checkbox"
              className="size-4 accent-primary"
              checked={blocking}
              onChange={(event) => setBlocking(event.target.checked)}
            />
            {words.meeting.object}
          </label>
        )}
        <Button type="submit" variant="outline" isBusy={isBusy} disabled={content.trim() === ''}>
          {words.meeting.send}
        </Button>
      </div>
    </form>
  );
}

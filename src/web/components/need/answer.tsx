import { ONLY_TASK } from '../../../core/ids.js';
import type { Need } from '../../../core/run/needs.js';
import { useAction } from '../../stores/actions.js';
import { useDraft } from '../../stores/drafts.js';
import { useTranslations } from '../../stores/preferences.js';
import { Markdown } from '../markdown.js';
import { TaskLink } from '../page.js';
import { Button } from '../ui/button.js';
import { Textarea } from '../ui/fields.js';

/** An agent's question, and the box in which to answer it. */
export function Answer({ run, need }: { run: string; need: Need }) {
  const { need: t, locale } = useTranslations();
  const { isBusy, act } = useAction();
  const [content, setContent] = useDraft(`answer ${run} ${need.id}`);
  const isBlank = content.trim() === '';
  return (
    <>
      {need.task && need.task !== ONLY_TASK && (
        <p>
          <TaskLink run={run} task={need.task} />
        </p>
      )}
      <Markdown text={need.question} />
      <form
        className="flex flex-wrap items-end gap-2"
        onSubmit={(event) => {
          event.preventDefault();
          if (!isBlank) act((api) => api.answer({ run, content, need: need.id }));
        }}
      >
        <Textarea
          submitsOnEnter
          aria-label={t.yourAnswer}
          placeholder={t.yourAnswer}
          value={content}
          readOnly={isBusy}
          onChange={(event) => setContent(event.target.value)}
          className="flex-1 basis-72"
        />
        <Button type="submit" isBusy={isBusy} disabled={isBlank}>
          {t.answer}
        </Button>
      </form>
      {need.until && (
        <p className="text-xs text-muted-foreground">
          {t.guessesAt(new Date(need.until).toLocaleString(locale, { dateStyle: 'medium', timeStyle: 'short' }))}
        </p>
      )}
    </>
  );
}

import { ArrowUp, FolderLock } from 'lucide-react';
import { useEffect, useRef, useState } from 'react';
import { ApiError } from '../../api/index.js';
import { pathTo } from '../../api/pages.js';
import { PRIORITIES, type Priority } from '../../core/scheduling/priority.js';
import { Button } from '../components/ui/button.js';
import { Input, NativeSelect, Textarea } from '../components/ui/fields.js';
import { notify, useAction } from '../stores/actions.js';
import { useDraft } from '../stores/drafts.js';
import { useTranslations } from '../stores/preferences.js';

/** Writes a request to humans.json. The typed text stays until the request has been saved. */
export function InputBar() {
  const { bar, priority: priorities } = useTranslations();
  const { isBusy, act } = useAction();
  const [content, setContent] = useDraft('request');
  const [files, setFiles] = useDraft('request files');
  const [priority, setPriority] = useState<Priority>('medium');
  const [wantsFiles, setWantsFiles] = useState(false);
  const showsFiles = wantsFiles || files !== '';
  const field = useSlashFocus();
  /** A request that is resent unchanged, as after a lost response, keeps its id and so is processed only once. */
  const attempt = useRef({ body: '', id: '' });

  const send = () =>
    act(async (api) => {
      const request = { content, priority, target_files: pathsIn(files) };
      const body = JSON.stringify(request);
      if (attempt.current.body !== body) attempt.current = { body, id: `req_${Date.now()}` };
      const { run, reason } = await api.request({ ...request, id: attempt.current.id }).catch((error: unknown) => {
        if (error instanceof ApiError && error.status !== 0) attempt.current.body = '';
        throw error;
      });
      attempt.current.body = '';
      setContent('');
      setFiles('');
      setPriority('medium');
      notify(
        run
          ? { text: bar.started, link: { label: bar.open, to: pathTo.run(run) } }
          : { text: bar.queued(reason ?? bar.notTakenYet) },
      );
    });

  return (
    <form
      aria-label={bar.name}
      className="mx-auto flex max-w-6xl flex-wrap items-end gap-2 px-4 py-3"
      onSubmit={(event) => {
        event.preventDefault();
        if (content.trim() !== '') send();
      }}
    >
      <Textarea
        ref={field}
        submitsOnEnter
        aria-label={bar.name}
        aria-keyshortcuts="/"
        placeholder={bar.placeholder}
        value={content}
        readOnly={isBusy}
        onChange={(event) => setContent(event.target.value)}
        className="flex-1 basis-full sm:basis-0"
      />
      <NativeSelect
        aria-label={bar.priority}
        title={bar.priority}
        value={priority}
        onChange={(event) => setPriority(event.target.value as Priority)}
      >
        {PRIORITIES.map((each) => (
          <option key={each} value={each}>
            {priorities[each]}
          </option>
        ))}
      </NativeSelect>
      <Button variant="ghost" aria-expanded={showsFiles} onClick={() => setWantsFiles(!wantsFiles)}>
        <FolderLock />
        {bar.files}
      </Button>
      <Button type="submit" className="ml-auto" isBusy={isBusy} disabled={content.trim() === ''}>
        <ArrowUp />
        {bar.send}
      </Button>
      {showsFiles && (
        <Input
          aria-label={bar.filesHint}
          placeholder={bar.filesHint}
          value={files}
          readOnly={isBusy}
          onChange={(event) => setFiles(event.target.value)}
        />
      )}
    </form>
  );
}

/** A comma between braces belongs to a glob. */
function pathsIn(text: string): string[] {
  return text.split(/[,，、](?![^{}]*\})/).flatMap((path) => path.trim() || []);
}

function useSlashFocus() {
  const field = useRef<HTMLTextAreaElement>(null);
  useEffect(() => {
    function onKeyDown(event: KeyboardEvent): void {
      const isTyping = event.target instanceof Element && event.target.matches('input, textarea, select');
      if (event.key !== '/' || isTyping || event.metaKey || event.ctrlKey) return;
      event.preventDefault();
      field.current?.focus();
    }
    addEventListener('keydown', onKeyDown);
    return () => removeEventListener('keydown', onKeyDown);
  }, []);
  return field;
}

import { ArrowUp, FolderLock, SlidersHorizontal } from 'lucide-react';
import { useRef, useState } from 'react';
import { create } from 'zustand';
import { ApiError, type InputOf, type SwarmApi } from '../../../api/index.js';
import { pathTo } from '../../../api/pages.js';
import { PRIORITIES, type Priority } from '../../../core/scheduling/priority.js';
import { Badge } from '../../components/ui/badge.js';
import { Button } from '../../components/ui/button.js';
import { Input, NativeSelect } from '../../components/ui/fields.js';
import { itemsIn } from '../../lib/written-plan.js';
import { notify, useAction } from '../../stores/actions.js';
import { useDraft, useFormDraft } from '../../stores/drafts.js';
import { useTranslations } from '../../stores/preferences.js';
import { BarForm } from './bar-form.js';
import { OptionsPanel } from './options-panel.js';
import { fieldsOf, inBase64, NO_OPTIONS } from './run-options.js';

/** Images are too large for the browser's storage, so they last only until a reload. */
const useImages = create<{ images: File[] }>(() => ({ images: [] }));
const setImages = (images: File[]) => useImages.setState({ images });

/** A plain request goes to humans.json, and one with options starts its run directly. Nothing is cleared before then. */
export function NewRequest({ onType }: { onType: () => void }) {
  const { bar, priority: priorities, fromService } = useTranslations();
  const { isBusy, act } = useAction();
  const [content, setContent] = useDraft('request');
  const [files, setFiles] = useDraft('request files');
  const [priority, setPriority] = useFormDraft<Priority>('request priority', 'medium');
  const [options, setOptions] = useFormDraft('request options', NO_OPTIONS);
  const { images } = useImages();
  const [wantsFiles, setWantsFiles] = useState(false);
  const [showsOptions, setShowsOptions] = useState(false);
  const addToInbox = useInbox();
  const showsFiles = wantsFiles || files !== '';
  const optionsSet = Object.keys(fieldsOf(options)).length + images.length;
  const isEmpty = content.trim() === '' && options.tasks.length === 0;

  async function submit(api: SwarmApi) {
    const attach = await Promise.all(images.map(inBase64));
    const { run } = await api.submit({
      ...fieldsOf(options),
      request: content,
      priority,
      files: itemsIn(files),
      attach,
    });
    return { run, reason: null };
  }
  const send = () =>
    act(async (api) => {
      const { run, reason } = await (optionsSet > 0
        ? submit(api)
        : addToInbox(api, { content, priority, target_files: itemsIn(files) }));
      setContent('');
      setFiles('');
      setPriority('medium');
      setOptions(NO_OPTIONS);
      setImages([]);
      setShowsOptions(false);
      notify(
        run
          ? { text: bar.started, link: { label: bar.open, to: pathTo.run(run) } }
          : { text: bar.queued(reason ? fromService(reason) : bar.notTakenYet) },
      );
    });
  const type = (text: string) => {
    setContent(text);
    onType();
  };

  return (
    <BarForm
      name={bar.name}
      placeholder={bar.placeholder}
      text={content}
      onText={type}
      isBusy={isBusy}
      onSend={isEmpty ? null : send}
    >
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
      <Button
        variant="ghost"
        className="max-sm:px-2"
        aria-expanded={showsFiles}
        onClick={() => setWantsFiles(!wantsFiles)}
      >
        <FolderLock />
        <span className="max-sm:sr-only">{bar.files}</span>
      </Button>
      <Button
        variant="ghost"
        className="max-sm:px-2"
        aria-expanded={showsOptions}
        onClick={() => setShowsOptions(!showsOptions)}
      >
        <SlidersHorizontal />
        <span className="max-sm:sr-only">{bar.options}</span>
        {optionsSet > 0 && <Badge className="bg-primary px-1.5 py-0 text-primary-foreground">{optionsSet}</Badge>}
      </Button>
      <Button type="submit" className="ml-auto" isBusy={isBusy} disabled={isEmpty}>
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
      {showsOptions && <OptionsPanel options={options} onChange={setOptions} images={images} onImages={setImages} />}
    </BarForm>
  );
}

/** A request that is resent unchanged, as after a lost response, keeps its id and so is processed only once. */
function useInbox() {
  const attempt = useRef({ body: '', id: '' });
  return async (api: SwarmApi, request: InputOf<'request'>) => {
    const body = JSON.stringify(request);
    if (attempt.current.body !== body) attempt.current = { body, id: `req_${Date.now()}` };
    const receipt = await api.request({ ...request, id: attempt.current.id }).catch((error: unknown) => {
      if (error instanceof ApiError && error.status !== 0) attempt.current.body = '';
      throw error;
    });
    attempt.current.body = '';
    return receipt;
  };
}

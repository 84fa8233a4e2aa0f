import { ImagePlus, X } from 'lucide-react';
import { useRef, type ChangeEvent } from 'react';
import { MAX_CANDIDATES } from '../../../core/verify/candidate.js';
import { PlanEditor } from '../../components/plan-editor.js';
import { Button } from '../../components/ui/button.js';
import { Card } from '../../components/ui/card.js';
import { Checkbox, Field, Input, NativeSelect } from '../../components/ui/fields.js';
import { useWatch } from '../../stores/data.js';
import { useTranslations } from '../../stores/preferences.js';
import type { RunOptions } from './run-options.js';

const CANDIDATE_COUNTS = Array.from({ length: MAX_CANDIDATES - 1 }, (_, index) => String(index + 2));

interface ImagesProps {
  images: File[];
  onImages: (images: File[]) => void;
}

interface Props extends ImagesProps {
  options: RunOptions;
  onChange: (options: RunOptions) => void;
}

export function OptionsPanel({ options, onChange, ...images }: Props) {
  const t = useTranslations().options;
  const agents = useWatch('team', {}).value?.agents.map(({ id }) => id) ?? [];
  const set = (changed: Partial<RunOptions>) => onChange({ ...options, ...changed });
  const bound = (field: 'agent' | 'branch' | 'budget' | 'class' | 'verify' | 'bestOf') => ({
    value: options[field],
    onChange: (event: ChangeEvent<HTMLInputElement | HTMLSelectElement>) => set({ [field]: event.target.value }),
  });
  const select = (field: Parameters<typeof bound>[0], unset: string, choices: [string, string][]) => (
    <Field label={t[field]}>
      <NativeSelect {...bound(field)}>
        {[['', unset], ...choices].map(([value, label]) => (
          <option key={value} value={value}>
            {label}
          </option>
        ))}
      </NativeSelect>
    </Field>
  );
  return (
    <Card className="max-h-[45dvh] w-full space-y-3 overflow-y-auto p-3">
      <div className="grid grid-cols-2 gap-2 sm:grid-cols-3 lg:grid-cols-6">
        {select(
          'agent',
          t.automatic,
          agents.map((id) => [id, id]),
        )}
        {select('class', t.automatic, Object.entries(t.classes))}
        {select('verify', t.asSet, Object.entries(t.verifying))}
        {select(
          'bestOf',
          '1',
          CANDIDATE_COUNTS.map((amount) => [amount, amount]),
        )}
        <Field label={t.budget}>
          <Input placeholder={t.budgetHint} {...bound('budget')} />
        </Field>
        <Field label={t.branch}>
          <Input placeholder={t.automatic} {...bound('branch')} />
        </Field>
      </div>
      <div className="flex flex-wrap items-center gap-x-5 gap-y-2">
        <Checkbox
          label={t.approvePlan}
          checked={options.approvePlan}
          onChange={(approvePlan) => set({ approvePlan })}
        />
        <Checkbox
          label={t.despiteFailingChecks}
          checked={options.despiteFailingChecks}
          onChange={(despiteFailingChecks) => set({ despiteFailingChecks })}
        />
        <Images {...images} />
      </div>
      <p className="text-xs text-muted-foreground">{t.ownPlan}</p>
      <PlanEditor tasks={options.tasks} onChange={(tasks) => set({ tasks })} />
    </Card>
  );
}

function Images({ images, onImages }: ImagesProps) {
  const t = useTranslations().options;
  const picker = useRef<HTMLInputElement>(null);
  const add = ({ target }: ChangeEvent<HTMLInputElement>) => {
    onImages([...images, ...Array.from(target.files ?? [])]);
    target.value = '';
  };
  return (
    <div className="flex min-w-0 flex-wrap gap-2">
      <input
        ref={picker}
        hidden
        multiple
        type="file"
        accept="image/png,image/jpeg,image/gif,image/webp"
        onChange={add}
      />
      <Button variant="outline" onClick={() => picker.current?.click()}>
        <ImagePlus />
        {t.attach}
      </Button>
      {images.map(({ name }, index) => (
        <Button
          key={index}
          variant="ghost"
          aria-label={t.detach(name)}
          onClick={() => onImages(images.toSpliced(index, 1))}
        >
          <span className="max-w-40 truncate">{name}</span>
          <X />
        </Button>
      ))}
    </div>
  );
}

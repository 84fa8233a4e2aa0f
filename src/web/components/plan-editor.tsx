import { Plus, Trash2 } from 'lucide-react';
import type { ChangeEvent } from 'react';
import { ONLY_TASK } from '../../core/ids.js';
import { withNewTask, withoutTask, type TaskForm } from '../lib/written-plan.js';
import { useTranslations } from '../stores/preferences.js';
import { Button } from './ui/button.js';
import { CardList } from './ui/card.js';
import { Field, Input, Textarea } from './ui/fields.js';

export function PlanEditor({ tasks, onChange }: { tasks: TaskForm[]; onChange: (tasks: TaskForm[]) => void }) {
  const t = useTranslations().plan;
  return (
    <div className="space-y-2">
      <CardList className="empty:hidden">
        {tasks.map((task, index) => (
          <li key={index}>
            <TaskFields
              task={task}
              number={index + 1}
              onChange={(changed) => onChange(tasks.with(index, changed))}
              onRemove={() => onChange(withoutTask(tasks, index))}
            />
          </li>
        ))}
      </CardList>
      <Button variant="outline" onClick={() => onChange(withNewTask(tasks))}>
        <Plus />
        {t.add}
      </Button>
    </div>
  );
}

interface TaskProps {
  task: TaskForm;
  number: number;
  onChange: (task: TaskForm) => void;
  onRemove: () => void;
}

function TaskFields({ task, number, onChange, onRemove }: TaskProps) {
  const t = useTranslations().plan;
  const bound = (field: Exclude<keyof TaskForm, 'original'>) => ({
    value: task[field],
    onChange: (event: ChangeEvent<HTMLInputElement | HTMLTextAreaElement>) =>
      onChange({ ...task, [field]: event.target.value }),
  });
  return (
    <div role="group" aria-label={t.task(number)} className="grid grid-cols-2 gap-2 p-3 sm:grid-cols-6">
      <div className="col-span-full flex items-end gap-1">
        <Field label={t.prompt} className="flex-1">
          <Textarea {...bound('prompt')} />
        </Field>
        <Button variant="ghost" size="icon" aria-label={t.remove} title={t.remove} onClick={onRemove}>
          <Trash2 />
        </Button>
      </div>
      {task.original?.id !== ONLY_TASK && (
        <Field label={t.id} className="sm:col-span-2">
          <Input {...bound('id')} />
        </Field>
      )}
      <Field label={t.agent} className="sm:col-span-2">
        <Input placeholder={t.anyAgent} {...bound('agent')} />
      </Field>
      <Field label={t.after} className="col-span-2">
        <Input {...bound('after')} />
      </Field>
      <Field label={t.files} className="col-span-2 sm:col-span-3">
        <Input {...bound('files')} />
      </Field>
      <Field label={t.checks} className="col-span-2 sm:col-span-3">
        <Textarea {...bound('checks')} />
      </Field>
    </div>
  );
}

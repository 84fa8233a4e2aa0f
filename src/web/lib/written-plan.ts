// A plan as the text of its form fields, and back.
import type { PlanTask } from '../../core/plan/schema.js';

export interface TaskForm extends Record<'id' | 'prompt' | 'agent' | 'files' | 'after' | 'checks', string> {
  /** The task as it was proposed. A field that the user has not touched is sent unchanged. */
  original?: PlanTask;
}

export function formOf(task: PlanTask): TaskForm {
  const { id, prompt, agent, files, after, checks } = task;
  const lists = { files: files.join(', '), after: after.join(', '), checks: checks.join('\n') };
  return { id, prompt, agent: agent ?? '', ...lists, original: task };
}

export function taskOf({ original, ...form }: TaskForm): Partial<PlanTask> & Pick<PlanTask, 'id' | 'prompt'> {
  const listIn = (field: 'files' | 'after' | 'checks', split: (text: string) => string[]) =>
    original && formOf(original)[field] === form[field] ? original[field] : split(form[field]);
  return {
    ...original,
    id: form.id.trim(),
    prompt: form.prompt,
    agent: form.agent.trim() || null,
    files: listIn('files', itemsIn),
    after: listIn('after', itemsIn),
    checks: listIn('checks', (text) => text.split('\n').filter((line) => line.trim() !== '')),
  };
}

export function withNewTask(forms: readonly TaskForm[]): TaskForm[] {
  const isTaken = (number: number) => forms.some(({ id }) => id === `task-${number}`);
  let number = forms.length + 1;
  while (isTaken(number)) number++;
  return [...forms, { id: `task-${number}`, prompt: '', agent: '', files: '', after: '', checks: '' }];
}

/** Other tasks stop waiting for the one that is removed. */
export function withoutTask(forms: readonly TaskForm[], index: number): TaskForm[] {
  const removed = forms[index]?.id.trim();
  return forms.toSpliced(index, 1).map((form) => ({
    ...form,
    after: itemsIn(form.after)
      .filter((id) => id !== removed)
      .join(', '),
  }));
}

/** Splits at commas. A comma between braces belongs to a glob. */
export function itemsIn(text: string): string[] {
  return text.split(/[,，、](?![^{}]*\})/).flatMap((item) => item.trim() || []);
}

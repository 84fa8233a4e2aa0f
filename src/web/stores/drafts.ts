import { create } from 'zustand';
import { createJSONStorage, persist } from 'zustand/middleware';

const useDrafts = create<Record<string, string>>()(
  persist(() => ({}), { name: 'swarm.drafts', storage: createJSONStorage(() => sessionStorage) }),
);

/** Like `useState`, for text that the user has typed and not yet sent. The text survives a reload. */
export function useDraft(key: string): [string, (text: string) => void] {
  return [useDrafts((drafts) => drafts[key] ?? ''), (text) => useDrafts.setState({ [key]: text })];
}

/** Like `useDraft`, for the fields of a form. */
export function useFormDraft<Form>(key: string, initial: Form): [Form, (form: Form) => void] {
  const [json, setJson] = useDraft(key);
  return [json === '' ? initial : (JSON.parse(json) as Form), (form) => setJson(JSON.stringify(form))];
}

import { create } from 'zustand';
import { createJSONStorage, persist } from 'zustand/middleware';

const useDrafts = create<Record<string, string>>()(
  persist(() => ({}), { name: 'swarm.drafts', storage: createJSONStorage(() => sessionStorage) }),
);

/** Like `useState`, for text that the user has typed and not yet sent. The text survives a reload. */
export function useDraft(key: string): [string, (text: string) => void] {
  return [useDrafts((drafts) => drafts[key] ?? ''), (text) => useDrafts.setState({ [key]: text })];
}

import { useState } from 'react';
import { create } from 'zustand';
import type { SwarmApi } from '../../api/index.js';
import { messageOf } from '../../core/errors.js';
import { useSession } from './session.js';

export interface Notice {
  text: string;
  isError?: boolean;
  link?: { label: string; to: string };
}

/** The result of the user's last action. */
export const useNotice = create<{ notice: Notice | null }>(() => ({ notice: null }));

export function notify(notice: Notice | null): void {
  useNotice.setState({ notice });
}

/**
 * Calls the API for the user, one call at a time, and shows a notice if the call fails. The socket can show a call's
 * effect before its response arrives, so every control that calls the API must be given `isBusy`.
 */
export function useAction(): { isBusy: boolean; act: (action: (api: SwarmApi) => Promise<unknown>) => void } {
  const api = useSession((session) => session.api);
  const [isBusy, setBusy] = useState(false);
  return {
    isBusy,
    act(action) {
      if (isBusy) return;
      setBusy(true);
      notify(null);
      action(api)
        .catch((error: unknown) => notify({ text: messageOf(error), isError: true }))
        .finally(() => setBusy(false));
    },
  };
}

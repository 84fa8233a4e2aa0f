import { useLocation } from 'wouter';
import type { InputOf } from '../../api/index.js';
import { pathTo } from '../../api/pages.js';
import { useAction } from './actions.js';

/** Starts a follow-up of an ended run, and opens its page. `onSent` is for clearing the drafts. */
export function useRevise(): { isBusy: boolean; revise: (input: InputOf<'revise'>, onSent?: () => void) => void } {
  const { isBusy, act } = useAction();
  const [, navigate] = useLocation();
  return {
    isBusy,
    revise: (input, onSent) =>
      act(async (api) => {
        const { run } = await api.revise(input);
        onSent?.();
        navigate(pathTo.run(run));
      }),
  };
}

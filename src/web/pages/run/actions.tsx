import { Ban, GitMerge, Pause, Play, RotateCw, Undo2 } from 'lucide-react';
import { useLocation } from 'wouter';
import { pathTo } from '../../../api/pages.js';
import { hasEnded } from '../../../core/run/state.js';
import type { RunView } from '../../../core/views/run-view.js';
import { AlertDialog } from '../../components/ui/alert-dialog.js';
import { Button } from '../../components/ui/button.js';
import { notify, useAction } from '../../stores/actions.js';
import { useWords } from '../../stores/preferences.js';

export function Actions({ run: view }: { run: RunView }) {
  const words = useWords().run;
  const { isBusy, act } = useAction();
  const [, navigate] = useLocation();
  const { run, status } = view;
  const isLive = !hasEnded(view);
  const hasCommits = view.tasks.some(({ commit }) => commit !== null);
  const plain = { variant: 'outline', isBusy } as const;

  const apply = () =>
    act(async (api) => {
      const { commits, into } = await api.apply({ run });
      notify({ text: words.applied(commits, into) });
    });
  const revert = () => act(async (api) => navigate(pathTo.run((await api.revert({ run })).run)));

  return (
    <div className="flex flex-wrap gap-2">
      {isLive && view.needs?.kind !== 'disk' && (
        <Button {...plain} onClick={() => act((api) => api[status === 'paused' ? 'resume' : 'pause']({ run }))}>
          {status === 'paused' ? <Play /> : <Pause />}
          {status === 'paused' ? words.resume : words.pause}
        </Button>
      )}
      {isLive && (
        <AlertDialog
          question={words.askCancel}
          consequence={words.cancelMeans}
          confirm={words.confirmCancel}
          variant="destructive"
          onConfirm={() => act((api) => api.cancel({ run }))}
        >
          <Button {...plain}>
            <Ban />
            {words.cancel}
          </Button>
        </AlertDialog>
      )}
      {!isLive && status !== 'completed' && (
        <Button {...plain} onClick={() => act((api) => api.retry({ run }))}>
          <RotateCw />
          {words.retry}
        </Button>
      )}
      {!isLive && hasCommits && (
        <AlertDialog
          question={words.askRevert}
          consequence={words.revertMeans}
          confirm={words.revert}
          onConfirm={revert}
        >
          <Button {...plain}>
            <Undo2 />
            {words.revert}
          </Button>
        </AlertDialog>
      )}
      {hasCommits && (
        <AlertDialog
          question={words.askApply(view.branch)}
          consequence={words.applyMeans}
          confirm={words.apply}
          onConfirm={apply}
        >
          <Button {...plain} variant={status === 'completed' ? 'default' : 'outline'}>
            <GitMerge />
            {words.apply}
          </Button>
        </AlertDialog>
      )}
    </div>
  );
}

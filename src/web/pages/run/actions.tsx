import { Ban, GitMerge, Pause, Play, RotateCw, Undo2 } from 'lucide-react';
import { useLocation } from 'wouter';
import { pathTo } from '../../../api/pages.js';
import { hasEnded } from '../../../core/run/state.js';
import type { RunView } from '../../../core/views/run-view.js';
import { AlertDialog } from '../../components/ui/alert-dialog.js';
import { Button } from '../../components/ui/button.js';
import { notify, useAction } from '../../stores/actions.js';
import { useTranslations } from '../../stores/preferences.js';

export function Actions({ run: view }: { run: RunView }) {
  const t = useTranslations().run;
  const { isBusy, act } = useAction();
  const [, navigate] = useLocation();
  const { run, status } = view;
  const isLive = !hasEnded(view);
  const hasCommits = view.tasks.some(({ commit }) => commit !== null);
  const plain = { variant: 'outline', isBusy } as const;

  const apply = () =>
    act(async (api) => {
      const { commits, into } = await api.apply({ run });
      notify({ text: t.applied(commits, into) });
    });
  const revert = () => act(async (api) => navigate(pathTo.run((await api.revert({ run })).run)));

  return (
    <div className="flex flex-wrap gap-2">
      {isLive && view.needs?.kind !== 'disk' && (
        <Button {...plain} onClick={() => act((api) => api[status === 'paused' ? 'resume' : 'pause']({ run }))}>
          {status === 'paused' ? <Play /> : <Pause />}
          {status === 'paused' ? t.resume : t.pause}
        </Button>
      )}
      {isLive && (
        <AlertDialog
          question={t.askCancel}
          consequence={t.cancelMeans}
          confirm={t.confirmCancel}
          variant="destructive"
          onConfirm={() => act((api) => api.cancel({ run }))}
        >
          <Button {...plain}>
            <Ban />
            {t.cancel}
          </Button>
        </AlertDialog>
      )}
      {!isLive && status !== 'completed' && view.kind !== 'revert' && (
        <Button {...plain} onClick={() => act((api) => api.retry({ run }))}>
          <RotateCw />
          {t.retry}
        </Button>
      )}
      {!isLive && hasCommits && (
        <AlertDialog question={t.askRevert} consequence={t.revertMeans} confirm={t.revert} onConfirm={revert}>
          <Button {...plain}>
            <Undo2 />
            {t.revert}
          </Button>
        </AlertDialog>
      )}
      {hasCommits && (
        <AlertDialog question={t.askApply(view.branch)} consequence={t.applyMeans} confirm={t.apply} onConfirm={apply}>
          <Button {...plain} variant={status === 'completed' ? 'default' : 'outline'}>
            <GitMerge />
            {t.apply}
          </Button>
        </AlertDialog>
      )}
    </div>
  );
}

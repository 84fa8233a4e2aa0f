import { Ban, GitMerge, Pause, Play, RotateCw, Trash2, Undo2 } from 'lucide-react';
import { useLocation } from 'wouter';
import { pathTo } from '../../../api/pages.js';
import { hasEnded } from '../../../core/run/state.js';
import type { RunView } from '../../../core/views/run-view.js';
import { Confirmation } from '../../components/ui/alert-dialog.js';
import { Button } from '../../components/ui/button.js';
import { notify, useAction } from '../../stores/actions.js';
import { useTranslations } from '../../stores/preferences.js';
import { ApplyDialog } from './apply-dialog.js';

export function Actions({ run: view }: { run: RunView }) {
  const t = useTranslations().run;
  const { isBusy, act } = useAction();
  const [, navigate] = useLocation();
  const { run, status, delivery } = view;
  const isLive = !hasEnded(view);
  const plain = { variant: 'outline', isBusy } as const;

  const apply = (only: boolean) =>
    act(async (api) => {
      const { commits, into } = await api.apply({ run, only });
      notify({ text: t.applied(commits, into) });
    });
  const discard = () => act(async (api) => notify({ text: t.discarded((await api.discard({ run })).ref) }));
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
        <Confirmation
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
        </Confirmation>
      )}
      {!isLive && status !== 'completed' && view.kind !== 'revert' && (
        <Button {...plain} onClick={() => act((api) => api.retry({ run }))}>
          <RotateCw />
          {t.retry}
        </Button>
      )}
      {!isLive && (delivery === 'pending' || delivery === 'applied') && (
        <Confirmation question={t.askRevert} consequence={t.revertMeans} confirm={t.revert} onConfirm={revert}>
          <Button {...plain}>
            <Undo2 />
            {t.revert}
          </Button>
        </Confirmation>
      )}
      {!isLive && delivery === 'pending' && (
        <Confirmation
          question={t.askDiscard}
          consequence={t.discardMeans}
          confirm={t.discard}
          variant="destructive"
          onConfirm={discard}
        >
          <Button {...plain}>
            <Trash2 />
            {t.discard}
          </Button>
        </Confirmation>
      )}
      {delivery === 'pending' && (
        <ApplyDialog run={run} onApply={apply}>
          <Button {...plain} variant={status === 'completed' ? 'default' : 'outline'}>
            <GitMerge />
            {t.apply}
          </Button>
        </ApplyDialog>
      )}
    </div>
  );
}

import * as Dialog from '@radix-ui/react-alert-dialog';
import type { ReactNode } from 'react';
import { useTranslations } from '../../stores/preferences.js';
import { Button, type ButtonProps } from './button.js';

interface Props {
  question: string;
  consequence: string;
  confirm: string;
  variant?: ButtonProps['variant'];
  onConfirm: () => void;
  /** The button that opens the dialog. */
  children: ReactNode;
}

export function AlertDialog({ question, consequence, confirm, variant, onConfirm, children }: Props) {
  const t = useTranslations();
  return (
    <Dialog.Root>
      <Dialog.Trigger asChild>{children}</Dialog.Trigger>
      <Dialog.Portal>
        <Dialog.Overlay className="fixed inset-0 z-40 bg-black/50" />
        <Dialog.Content className="fixed top-1/2 left-1/2 z-50 w-[min(28rem,calc(100vw-2rem))] -translate-1/2 space-y-2 rounded-lg border bg-card p-5 shadow-xl">
          <Dialog.Title className="text-base font-semibold">{question}</Dialog.Title>
          <Dialog.Description className="text-muted-foreground">{consequence}</Dialog.Description>
          <div className="flex justify-end gap-2 pt-3">
            <Dialog.Cancel asChild>
              <Button variant="outline">{t.run.back}</Button>
            </Dialog.Cancel>
            <Dialog.Action asChild>
              <Button variant={variant} onClick={onConfirm}>
                {confirm}
              </Button>
            </Dialog.Action>
          </div>
        </Dialog.Content>
      </Dialog.Portal>
    </Dialog.Root>
  );
}

import * as Dialog from '@radix-ui/react-alert-dialog';
import type { ReactNode } from 'react';
import { useTranslations } from '../../stores/preferences.js';
import { Button, type ButtonProps } from './button.js';

interface Props {
  question: string;
  consequence: string;
  /** It is rendered only while the dialog is open, and ends with `DialogButtons`. */
  body: ReactNode;
  /** The button that opens the dialog. */
  children: ReactNode;
}

export function AlertDialog({ question, consequence, body, children }: Props) {
  return (
    <Dialog.Root>
      <Dialog.Trigger asChild>{children}</Dialog.Trigger>
      <Dialog.Portal>
        <Dialog.Overlay className="fixed inset-0 z-40 bg-black/50" />
        <Dialog.Content className="fixed top-[12dvh] left-1/2 z-50 max-h-[80dvh] w-[min(32rem,calc(100vw-2rem))] -translate-x-1/2 space-y-3 overflow-y-auto rounded-lg border bg-card px-5 pt-5 shadow-xl">
          <Dialog.Title className="text-base font-semibold">{question}</Dialog.Title>
          <Dialog.Description className="text-muted-foreground">{consequence}</Dialog.Description>
          {body}
        </Dialog.Content>
      </Dialog.Portal>
    </Dialog.Root>
  );
}

interface ButtonsProps extends Pick<ButtonProps, 'variant' | 'disabled'> {
  confirm: string;
  onConfirm: () => void;
}

export function DialogButtons({ confirm, onConfirm, ...button }: ButtonsProps) {
  const t = useTranslations();
  return (
    <div className="sticky bottom-0 flex justify-end gap-2 bg-card pt-2 pb-5">
      <Dialog.Cancel asChild>
        <Button variant="outline">{t.run.back}</Button>
      </Dialog.Cancel>
      <Dialog.Action asChild>
        <Button {...button} onClick={onConfirm}>
          {confirm}
        </Button>
      </Dialog.Action>
    </div>
  );
}

/** A dialog that only asks whether to go on. */
export function Confirmation({ question, consequence, children, ...buttons }: Omit<Props, 'body'> & ButtonsProps) {
  return (
    <AlertDialog {...{ question, consequence }} body={<DialogButtons {...buttons} />}>
      {children}
    </AlertDialog>
  );
}

import { useEffect, useRef, type ReactNode } from 'react';
import { Textarea } from '../../components/ui/fields.js';

interface Props {
  name: string;
  placeholder: string;
  text: string;
  onText: (text: string) => void;
  isBusy: boolean;
  /** Null while there is nothing to send. */
  onSend: (() => void) | null;
  /** Whether the controls are so few that they fit beside the text on a phone. */
  isOneRow?: boolean;
  /** The controls that follow the text. */
  children: ReactNode;
}

export function BarForm({ name, placeholder, text, onText, isBusy, onSend, isOneRow, children }: Props) {
  const field = useSlashFocus();
  return (
    <form
      aria-label={name}
      className="flex flex-wrap items-end gap-2"
      onSubmit={(event) => {
        event.preventDefault();
        onSend?.();
      }}
    >
      <Textarea
        ref={field}
        submitsOnEnter
        aria-label={name}
        aria-keyshortcuts="/"
        placeholder={placeholder}
        value={text}
        readOnly={isBusy}
        onChange={(event) => onText(event.target.value)}
        className={isOneRow ? 'flex-1' : 'flex-1 basis-full sm:basis-0'}
      />
      {children}
    </form>
  );
}

function useSlashFocus() {
  const field = useRef<HTMLTextAreaElement>(null);
  useEffect(() => {
    function onKeyDown(event: KeyboardEvent): void {
      const isTyping = event.target instanceof Element && event.target.matches('input, textarea, select');
      if (event.key !== '/' || isTyping || event.metaKey || event.ctrlKey) return;
      event.preventDefault();
      field.current?.focus();
    }
    addEventListener('keydown', onKeyDown);
    return () => removeEventListener('keydown', onKeyDown);
  }, []);
  return field;
}

import type { ComponentProps, KeyboardEvent, ReactNode } from 'react';
import { cn } from '../../lib/cn.js';

// Phones zoom in on a field whose text is smaller than 16 pixels.
const FIELD =
  'min-w-0 rounded-md border border-input bg-card px-3 text-base placeholder:text-muted-foreground focus-visible:-outline-offset-1 sm:text-sm';

export function Input({ className, ...props }: ComponentProps<'input'>) {
  return <input className={cn(FIELD, 'h-9 w-full', className)} {...props} />;
}

export function NativeSelect({ className, ...props }: ComponentProps<'select'>) {
  return <select className={cn(FIELD, 'h-9 px-2', className)} {...props} />;
}

/** A text area that grows with its text. With `submitsOnEnter`, Shift+Enter starts a new line. */
export function Textarea({
  submitsOnEnter = false,
  className,
  ...props
}: ComponentProps<'textarea'> & { submitsOnEnter?: boolean }) {
  function onKeyDown(event: KeyboardEvent<HTMLTextAreaElement>): void {
    // An input method editor, for example for Chinese, uses Enter to choose a word.
    if (!submitsOnEnter || event.key !== 'Enter' || event.shiftKey || event.nativeEvent.isComposing) return;
    event.preventDefault();
    event.currentTarget.form?.requestSubmit();
  }
  const classes = cn(
    FIELD,
    'block field-sizing-content max-h-48 min-h-9 w-full resize-none py-[7px] leading-5',
    className,
  );
  return <textarea rows={1} onKeyDown={onKeyDown} className={classes} {...props} />;
}

/** Puts a visible label above one control. */
export function Field({ label, className, children }: { label: string; className?: string; children: ReactNode }) {
  return (
    <label className={cn('flex min-w-0 flex-col gap-1', className)}>
      <span className="text-xs text-muted-foreground">{label}</span>
      {children}
    </label>
  );
}

export function Checkbox({
  label,
  checked,
  onChange,
}: {
  label: string;
  checked: boolean;
  onChange: (checked: boolean) => void;
}) {
  return (
    <label className="flex items-center gap-2">
      <input
        type="checkbox"
        className="size-4 shrink-0 accent-primary"
        checked={checked}
        onChange={(event) => onChange(event.target.checked)}
      />
      {label}
    </label>
  );
}

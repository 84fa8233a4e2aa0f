import { Slot } from '@radix-ui/react-slot';
import { cva, type VariantProps } from 'class-variance-authority';
import type { ComponentProps } from 'react';
import { cn } from '../../lib/cn.js';

const styles = cva(
  'inline-flex h-9 shrink-0 items-center justify-center gap-1.5 rounded-md px-3 font-medium transition-colors disabled:pointer-events-none disabled:opacity-50 aria-busy:cursor-progress aria-busy:opacity-60 [&_svg]:size-4 [&_svg]:shrink-0',
  {
    variants: {
      variant: {
        default: 'bg-primary text-primary-foreground hover:bg-primary/85',
        outline: 'border border-input bg-card hover:bg-muted',
        ghost: 'text-muted-foreground hover:bg-muted hover:text-foreground aria-expanded:bg-muted',
        destructive: 'bg-destructive text-primary-foreground hover:bg-destructive/85',
      },
      size: { default: '', icon: 'w-9 px-0' },
    },
    defaultVariants: { variant: 'default', size: 'default' },
  },
);

export type ButtonProps = ComponentProps<'button'> &
  VariantProps<typeof styles> & { asChild?: boolean; isBusy?: boolean };

/** Avoids `disabled`, which would remove the focus from the button that was just pressed. */
const BUSY: ComponentProps<'button'> = {
  'aria-busy': true,
  'aria-disabled': true,
  onClick: (event) => event.preventDefault(),
};

export function Button({ variant, size, asChild = false, isBusy = false, className, ...given }: ButtonProps) {
  const props = { ...given, ...(isBusy && BUSY), className: cn(styles({ variant, size }), className) };
  return asChild ? <Slot {...props} /> : <button type="button" {...props} />;
}

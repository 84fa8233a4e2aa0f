import { useId } from 'react';

interface Props<Value extends string> {
  label: string;
  options: Record<Value, string>;
  value: Value;
  onChange: (value: Value) => void;
}

/** Radio buttons that are drawn as one switch. */
export function Choice<Value extends string>({ label, options, value, onChange }: Props<Value>) {
  const name = useId();
  return (
    <div role="radiogroup" aria-label={label} className="flex shrink-0 rounded-md border bg-muted p-0.5">
      {Object.entries<string>(options).map(([option, text]) => (
        <label
          key={option}
          className="relative rounded-sm px-2.5 py-1 font-medium text-muted-foreground outline-ring has-checked:bg-primary has-checked:text-primary-foreground has-focus-visible:outline-2"
        >
          <input
            type="radio"
            name={name}
            checked={option === value}
            onChange={() => onChange(option as Value)}
            className="absolute inset-0 size-full cursor-pointer opacity-0"
          />
          {text}
        </label>
      ))}
    </div>
  );
}

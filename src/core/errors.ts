/** Bad input or set-up. Its message is complete: interfaces show it without a stack trace, and the CLI exits 2. */
export class UserError extends Error {
  override readonly name = 'UserError';

  /** `field` is the option that is to blame, where the message does not begin with it. */
  constructor(
    message: string,
    readonly field?: string,
  ) {
    super(message);
  }
}

/** What was named does not exist. */
export class NotFoundError extends UserError {}

/** The request is sound, but things are not in a state that allows it. */
export class ConflictError extends UserError {}

/** Something wrong at one place in a document, such as `['tasks', 2, 'after', 0]`. */
export interface Problem {
  path: readonly PropertyKey[];
  message: string;
}

export function describeProblem({ path, message }: Problem): string {
  const place = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`)).join('');
  return place === '' ? message : `${place.replace(/^\./, '')}: ${message}`;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return error instanceof Error && 'code' in error && codes.includes(String(error.code));
}

/** Invalid input or setup. The message is complete: interfaces show it without a stack trace, and the CLI exits 2. */
export class UserError extends Error {
  override readonly name = 'UserError';

  /** `field` names the invalid option, if the message does not start with that name. */
  constructor(
    message: string,
    readonly field?: string,
  ) {
    super(message);
  }
}

/** The run, task or other item that the user named does not exist. */
export class NotFoundError extends UserError {}

/** The request is valid, but the current state does not allow it. */
export class ConflictError extends UserError {}

/** A problem at one place in a document. `path` is like `['tasks', 2, 'after', 0]`. */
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

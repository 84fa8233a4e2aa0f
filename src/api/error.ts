import type { Failure } from './routes.js';

/** The service answered with an error, or could not be reached (`status` is then 0). */
export class ApiError extends Error {
  override readonly name = 'ApiError';
  readonly field: string | null;

  constructor(
    readonly status: number,
    { error, field }: Failure,
  ) {
    super(error);
    this.field = field;
  }
}

import type { Failure } from './routes.js';

/** The service refused, or with `status` 0 could not be reached. */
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

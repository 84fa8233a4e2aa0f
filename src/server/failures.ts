import type { Failure } from '../api/routes.js';
import { ConflictError, hasCode, messageOf, NotFoundError, UserError } from '../core/errors.js';

/** An error that exists only at the HTTP level. */
export class HttpError extends Error {
  constructor(
    readonly statusCode: number,
    message: string,
  ) {
    super(message);
  }
}

/** A validation message starts with its subject: a field such as `tasks[0].id`, or the CLI flag for that field. */
const FIELD_PREFIX = /^(?:--)?([a-z_][\w-]*(?:\[\d+\]|\.[\w-]+)*): /i;

export function failureFrom(error: unknown): Failure & { status: number } {
  const status = statusFor(error);
  if (hasCode(error, 'FST_ERR_CTP_BODY_TOO_LARGE', 'FST_ERR_CTP_INVALID_JSON_BODY', 'FST_ERR_CTP_INVALID_MEDIA_TYPE')) {
    return { status, error: `body: ${messageOf(error)}`, field: 'body' };
  }
  const message = messageOf(error);
  const [prefix, name] = (status === 400 || status === 403 ? FIELD_PREFIX.exec(message) : null) ?? [];
  const field = (error instanceof UserError ? error.field : undefined) ?? name?.replaceAll('-', '_') ?? null;
  return { status, error: field ? `${field}: ${message.slice(prefix?.length)}` : message, field };
}

function statusFor(error: unknown): number {
  if (error instanceof NotFoundError) return 404;
  if (error instanceof ConflictError) return 409;
  if (error instanceof UserError) return 400;
  return error instanceof Error && 'statusCode' in error ? Number(error.statusCode) : 500;
}

import type { Failure } from '../api/routes.js';
import { ConflictError, hasCode, messageOf, NotFoundError, UserError } from '../core/errors.js';

/** A refusal that only HTTP has. */
export class HttpError extends Error {
  constructor(
    readonly statusCode: number,
    message: string,
  ) {
    super(message);
  }
}

/** Complaints begin with what they are about: a field such as `tasks[0].id`, or the CLI's flag for it. */
const ABOUT = /^(?:--)?([a-z_][\w-]*(?:\[\d+\]|\.[\w-]+)*): /i;

export function failureFrom(error: unknown): Failure & { status: number } {
  const status = statusFor(error);
  if (hasCode(error, 'FST_ERR_CTP_BODY_TOO_LARGE', 'FST_ERR_CTP_INVALID_JSON_BODY', 'FST_ERR_CTP_INVALID_MEDIA_TYPE')) {
    return { status, error: `body: ${messageOf(error)}`, field: 'body' };
  }
  const message = messageOf(error);
  const [about, name] = (status === 400 || status === 403 ? ABOUT.exec(message) : null) ?? [];
  const field = (error instanceof UserError ? error.field : undefined) ?? name?.replaceAll('-', '_') ?? null;
  return { status, error: field ? `${field}: ${message.slice(about?.length)}` : message, field };
}

function statusFor(error: unknown): number {
  if (error instanceof NotFoundError) return 404;
  if (error instanceof ConflictError) return 409;
  if (error instanceof UserError) return 400;
  return error instanceof Error && 'statusCode' in error ? Number(error.statusCode) : 500;
}

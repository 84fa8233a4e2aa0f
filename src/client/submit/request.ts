// Submits a request through humans.json, the same way as a request that a person writes in that file.
import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod';
import { scaffold } from '../../config/scaffold.js';
import { UserError } from '../../core/errors.js';
import { writtenPriority, type Priority } from '../../core/scheduling/priority.js';
import { listOf, mapping, nonEmptyText, orNull, pathSchema } from '../../core/validation/fields.js';
import { parseOrThrow } from '../../core/validation/problems.js';
import { MAX_REQUEST_BYTES } from '../../core/validation/size-limits.js';
import type { Receipt } from '../../core/views/project-schemas.js';
import { isNew, readHumans } from '../../inbox/read.js';
import { addRequest } from '../../inbox/write-back.js';
import { currentUserName } from '../control/meetings.js';
import type { Project } from '../project.js';
import { openInboxIfEmpty } from '../setup/consent.js';
import { ensureSettingsFile } from '../setup/settings.js';

const POLL_INTERVAL_MS = 50;
const MAX_POLLS = 600;

export interface RequestOptions {
  content: string;
  priority?: Priority | 'normal';
  /** With high priority, the run interrupts any work that blocks it. */
  urgent?: boolean;
  title?: string;
  target_files?: string[];
  suggested_agent?: string;
  /** The author of the request. The default is git's `user.name`. */
  from?: string;
  /** An idempotency key: requests with the same id are processed only once. */
  id?: string;
}

const optionsSchema = mapping({
  content: nonEmptyText.refine((text) => Buffer.byteLength(text) <= MAX_REQUEST_BYTES, 'must be at most 256 KB'),
  priority: orNull(writtenPriority),
  urgent: z.boolean().default(false),
  title: orNull(nonEmptyText),
  target_files: listOf(pathSchema),
  suggested_agent: orNull(nonEmptyText),
  from: orNull(nonEmptyText),
  id: orNull(nonEmptyText),
});

/** Resolves once the service has picked up the request, or has reported what the request is waiting for. */
export async function request(project: Project, options: RequestOptions): Promise<Receipt> {
  const entry = await entryFor(project, options);
  const { root } = project.repository;
  await ensureSettingsFile(project);
  await scaffold(root);
  await openInboxIfEmpty(project);
  return project.keepingServiceAlive(async () => {
    for (let polls = 0; polls < MAX_POLLS; polls++) {
      const { entries, isBroken } = await readHumans(root);
      const written = entries.find(({ kind, id }) => kind === 'request' && id === entry.id);
      const response = z
        .object({ run: z.string().optional(), status_reason: z.string().nullish() })
        .safeParse(written?.fields);
      const { run = null, status_reason: reason = null } = response.data ?? {};
      if (written?.status === 'rejected') throw new UserError(reason ?? 'The request was rejected.');
      if (written && (!isNew(written) || reason !== null)) return { id: entry.id, status: written.status, run, reason };
      // An editor may overwrite the file with an older version. The request is then added again.
      if (!written && (polls === 0 || !isBroken)) await addRequest(root, entry);
      await sleep(POLL_INTERVAL_MS);
    }
    return { id: entry.id, status: 'pending', run: null, reason: null };
  });
}

async function entryFor(project: Project, options: RequestOptions) {
  const { id, from, priority, urgent, title, content, target_files, suggested_agent } = parseOrThrow(
    optionsSchema,
    Array.isArray(options.target_files)
      ? { ...options, target_files: options.target_files.map(project.paths.ofFile) }
      : options,
  );
  return {
    id: id ?? `req_${Date.now()}_${crypto.randomUUID().slice(0, 4)}`,
    from: from ?? (await currentUserName(project)),
    timestamp: new Date().toISOString(),
    priority: priority === 'urgent' ? 'high' : (priority ?? (urgent ? 'high' : 'medium')),
    type: 'user_task',
    ...(title !== null && { title }),
    content,
    ...(target_files.length > 0 && { target_files }),
    ...(suggested_agent !== null && { suggested_agent }),
    ...((urgent || priority === 'urgent') && { urgent: true }),
    status: 'pending',
  };
}

// Images that come with a request. A run keeps copies, so that it does not depend on the originals.
import { readFile, stat } from 'node:fs/promises';
import { UserError } from '../core/errors.js';
import { MAX_ATTACHMENT_BYTES, MAX_ATTACHMENTS } from '../core/limits.js';
import type { Attachment } from '../core/run.js';
import type { StateFolder } from './state-folder.js';
import { writeWhole } from './text-file.js';

/** The formats that every vendor takes, by how their files begin. */
const SIGNATURES = { png: /^\x89PNG\r\n/, jpeg: /^\xff\xd8\xff/, gif: /^GIF8[79]a/, webp: /^RIFF....WEBP/s };

export type LoadedAttachment = Attachment & { bytes: Buffer };

export async function readAttachments(paths: readonly string[]): Promise<LoadedAttachment[]> {
  if (paths.length > MAX_ATTACHMENTS) {
    throw new UserError(`--attach: at most ${MAX_ATTACHMENTS} images can be attached.`);
  }
  return Promise.all(
    paths.map(async (path, index) => {
      const file = await stat(path).catch(() => null);
      if (!file?.isFile()) throw new UserError(`--attach: there is no file ${path}.`);
      if (file.size > MAX_ATTACHMENT_BYTES) {
        throw new UserError(`--attach: ${path} is larger than the limit of 3.75 MB.`);
      }
      const bytes = await readFile(path);
      const [format] =
        Object.entries(SIGNATURES).find(([, start]) => start.test(bytes.toString('latin1', 0, 12))) ?? [];
      if (!format) {
        throw new UserError(
          `--attach: ${path} is not a PNG, JPEG, GIF or WebP image. Commit other files, and name them in the request.`,
        );
      }
      return { file: `${index + 1}.${format}`, mediaType: `image/${format}`, bytes };
    }),
  );
}

export async function saveAttachments(
  state: StateFolder,
  run: string,
  attachments: readonly LoadedAttachment[],
): Promise<void> {
  await Promise.all(attachments.map(({ file, bytes }) => writeWhole(attachmentPath(state, run, file), bytes)));
}

export function attachmentPath(state: StateFolder, run: string, file: string): string {
  return state.file('runs', run, 'attachments', file);
}

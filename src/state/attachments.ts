// Images that come with a request. A run keeps copies, so that it does not depend on the originals.
import { readFile, stat } from 'node:fs/promises';
import { UserError } from '../core/errors.js';
import type { Attachment } from '../core/run/context.js';
import { MAX_ATTACHMENT_BYTES, MAX_ATTACHMENTS } from '../core/validation/size-limits.js';
import { writeAtomically } from '../files/text-file.js';
import type { StateFolder } from './state-folder.js';

/** The formats that every vendor accepts, with the first bytes that identify each format. */
const SIGNATURES = { png: /^\x89PNG\r\n/, jpeg: /^\xff\xd8\xff/, gif: /^GIF8[79]a/, webp: /^RIFF....WEBP/s };

export type LoadedAttachment = Attachment & { bytes: Buffer };

/** Each item is the bytes of an image, or the path of an image file. */
export async function readAttachments(images: readonly (string | Uint8Array)[]): Promise<LoadedAttachment[]> {
  if (images.length > MAX_ATTACHMENTS) {
    throw new UserError(`--attach: at most ${MAX_ATTACHMENTS} images can be attached.`);
  }
  return Promise.all(
    images.map(async (image, index) => {
      const name = typeof image === 'string' ? image : `image ${index + 1}`;
      if ((await sizeOf(image)) > MAX_ATTACHMENT_BYTES) {
        throw new UserError(`--attach: ${name} is larger than the limit of 3.75 MB.`);
      }
      const bytes = typeof image === 'string' ? await readFile(image) : Buffer.from(image);
      const [format] =
        Object.entries(SIGNATURES).find(([, start]) => start.test(bytes.toString('latin1', 0, 12))) ?? [];
      if (!format) {
        throw new UserError(
          `--attach: ${name} is not a PNG, JPEG, GIF or WebP image. Commit other files, and name them in the request.`,
        );
      }
      return { file: `${index + 1}.${format}`, mediaType: `image/${format}`, bytes };
    }),
  );
}

async function sizeOf(image: string | Uint8Array): Promise<number> {
  if (typeof image !== 'string') return image.length;
  const file = await stat(image).catch(() => null);
  if (!file?.isFile()) throw new UserError(`--attach: there is no file ${image}.`);
  return file.size;
}

export async function saveAttachments(
  state: StateFolder,
  run: string,
  attachments: readonly LoadedAttachment[],
): Promise<void> {
  await Promise.all(attachments.map(({ file, bytes }) => writeAtomically(attachmentPath(state, run, file), bytes)));
}

export function attachmentPath(state: StateFolder, run: string, file: string): string {
  return state.file('runs', run, 'attachments', file);
}

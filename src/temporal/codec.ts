import { createHash, createHmac, timingSafeEqual } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import type { Payload, PayloadCodec } from '@temporalio/common';
import { writeAtomically } from '../files/text-file.js';

const SIGNATURE = 'swarm-signature';
const STORED = 'swarm-stored';
/** Larger payloads would soon fill a history, and above 2 MB Temporal refuses them. */
const MAX_INLINE_BYTES = 32 * 1024;

const MAX_PACKED_BYTES = 500 * 1024;
const PACKED = 'gzip';
/** Answers to queries are compressed and not stored, because following a large run would fill the folder with them. */
const QUERY_ANSWER_PREFIX = Buffer.from('{"status_answer":');
const JSON_ENCODING = Buffer.from('json/plain');
const NULL: Payload = { metadata: { encoding: JSON_ENCODING }, data: Buffer.from('null') };

/**
 * Temporal's port has no login, so each payload is signed, and an unsigned one is read as null. Payloads stay plain
 * JSON for the Web UI. Long ones are kept in `folder`, and only a reference to them travels.
 */
export class SwarmCodec implements PayloadCodec {
  constructor(
    private readonly key: Buffer,
    private readonly folder: string,
    /** Other machines cannot read `folder`, so long payloads are then sent compressed, if they fit. */
    private readonly hasOtherHosts = false,
  ) {}

  encode(payloads: Payload[]): Promise<Payload[]> {
    return Promise.all(
      payloads.map(async (original) => {
        const payload = await this.#storeIfLong(original);
        return { data: payload.data, metadata: { ...payload.metadata, [SIGNATURE]: this.#signatureOf(payload) } };
      }),
    );
  }

  /** This never throws for an unsigned payload, because the workflow task would then be retried for ever. */
  decode(payloads: Payload[]): Promise<Payload[]> {
    return Promise.all(payloads.map(async (payload) => (this.#isSigned(payload) ? this.#loadIfStored(payload) : NULL)));
  }

  async #storeIfLong(payload: Payload): Promise<Payload> {
    const data = bytes(payload.data);
    if (data.length <= MAX_INLINE_BYTES) return payload;
    const isAnswer = data.subarray(0, QUERY_ANSWER_PREFIX.length).equals(QUERY_ANSWER_PREFIX);
    const packed = this.hasOtherHosts || isAnswer ? await promisify(gzip)(data) : null;
    if (packed && packed.length <= MAX_PACKED_BYTES) {
      return { metadata: { ...payload.metadata, [STORED]: Buffer.from(PACKED) }, data: packed };
    }
    const name = createHash('sha256').update(data).digest('hex');
    if (!existsSync(join(this.folder, name))) await writeAtomically(join(this.folder, name), data);
    const reference = { stored_as: `payloads/${name}`, bytes: data.length, begins: data.toString('utf8', 0, 500) };
    return {
      metadata: { ...payload.metadata, [STORED]: Buffer.from(name) },
      data: Buffer.from(JSON.stringify(reference)),
    };
  }

  async #loadIfStored(payload: Payload): Promise<Payload> {
    const name = bytes(payload.metadata?.[STORED]).toString();
    if (name === PACKED) return { metadata: payload.metadata, data: await promisify(gunzip)(bytes(payload.data)) };
    return name === '' ? payload : { metadata: payload.metadata, data: await readFile(join(this.folder, name)) };
  }

  #isSigned(payload: Payload): boolean {
    const [claimed, actual] = [bytes(payload.metadata?.[SIGNATURE]), this.#signatureOf(payload)];
    return claimed.length === actual.length && timingSafeEqual(claimed, actual);
  }

  #signatureOf({ metadata, data }: Payload): Buffer {
    const header = JSON.stringify(
      [metadata?.encoding, metadata?.[STORED]].map((value) => bytes(value).toString('hex')),
    );
    return Buffer.from(createHmac('sha256', this.key).update(header).update(bytes(data)).digest('hex'));
  }
}

/** An empty field can arrive as null or as an Array. */
function bytes(value: Uint8Array | null | undefined): Buffer {
  return Buffer.from(value ?? []);
}

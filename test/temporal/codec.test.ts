import { readdirSync } from 'node:fs';
import { defaultPayloadConverter } from '@temporalio/common';
import { expect, test } from 'vitest';
import { SwarmCodec } from '../../src/temporal/codec.js';
import { scratchFolder } from '../support/repository.js';

const codec = new SwarmCodec(Buffer.from('key'), scratchFolder());
const encode = async (value, by = codec) => (await by.encode([defaultPayloadConverter.toPayload(value)]))[0];
const decode = async (payload) => defaultPayloadConverter.fromPayload((await codec.decode([payload]))[0]);

test.for([[{ text: '登录' }], [undefined], [''], ['x'.repeat(3_000_000)]])(
  'value %# is unchanged after encoding and decoding',
  async ([value]) => {
    expect(await decode(await encode(value))).toEqual(value);
  },
);

test('a short payload stays plain JSON, and a long payload is sent as a reference', async () => {
  const shown = async (value) => JSON.parse(Buffer.from((await encode(value)).data).toString());
  expect(await shown({ a: 1 })).toEqual({ a: 1 });
  expect(await shown('x'.repeat(100_000))).toMatchObject({ bytes: 100_002 });
});

test('a payload that is unsigned, changed, or signed with another key decodes as null', async () => {
  const signed = await encode('run this');
  const forgeries = [
    {},
    defaultPayloadConverter.toPayload('run this'),
    { ...signed, data: Buffer.from('"run that"') },
    { ...signed, metadata: { ...signed.metadata, 'swarm-stored': Buffer.from('../key') } },
    await encode('run this', new SwarmCodec(Buffer.from('other'), scratchFolder())),
  ];
  expect(await Promise.all(forgeries.map(decode))).toEqual(forgeries.map(() => null));
});

test('with several hosts, a long payload needs no shared disk', async () => {
  const value = 'A long request. '.repeat(20_000);
  expect(await decode(await encode(value, new SwarmCodec(Buffer.from('key'), scratchFolder(), true)))).toBe(value);
});

test('a long answer to a query leaves no file behind', async () => {
  const folder = scratchFolder();
  const answer = { status_answer: { tasks: Array.from({ length: 5000 }, (_, id) => ({ id, status: 'pending' })) } };
  expect(await decode(await encode(answer, new SwarmCodec(Buffer.from('key'), folder)))).toEqual(answer);
  expect(readdirSync(folder)).toEqual([]);
});

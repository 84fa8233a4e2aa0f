import { readFile } from 'node:fs/promises';
import { callModel, type Outcome } from '../../models/call.js';
import type { Completion, Image, ModelRequest } from '../../models/protocol.js';
import type { ModelTarget } from '../../models/target.js';
import type { Adapter, Turn } from '../adapter.js';

/** Makes one model call, streams its text, and adds its tokens to the turn's usage. */
export async function askModel(
  turn: Turn,
  { route, provider, model }: ModelTarget,
  request: Omit<ModelRequest, 'model' | 'onText'>,
): Promise<Outcome<Completion>> {
  if (!(await turn.mayContinue())) return { failure: { kind: 'interrupted', reason: 'was stopped', output: '' } };
  let last = '\n';
  const onText = (text: string) => {
    last = text;
    turn.emit({ type: 'output', text });
  };
  const outcome = await callModel(
    provider,
    { ...request, model, onText },
    {
      silenceMs: turn.routing.settings.limits.model_silence,
      signal: turn.signal,
      onData: turn.noteActivity,
      onTokens: (tokens) => turn.emit({ type: 'usage', ...tokens, model: route }),
    },
  );
  if (!last.endsWith('\n')) onText('\n');
  return outcome;
}

export function loadImages({ images }: Turn): Promise<Image[]> {
  return Promise.all(
    images.map(async ({ path, mediaType }) => ({ mediaType, base64: await readFile(path, 'base64') })),
  );
}

/** An adapter whose turn is one model call with no tools, such as a roles or chair call to a provider. */
export function singleCall(target: ModelTarget): Adapter {
  return {
    async run(_, turn) {
      const messages = [{ role: 'user' as const, text: turn.prompt, images: await loadImages(turn) }];
      const outcome = await askModel(turn, target, { messages, schema: turn.schema ?? undefined });
      return outcome.failure ? { failure: outcome.failure, reply: '' } : { failure: null, reply: outcome.value.text };
    },
  };
}

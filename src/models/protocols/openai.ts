// Chooses between the two APIs of the `openai` protocol.
import OpenAI from 'openai';
import { NEEDS_RESPONSES_FOR_TOOLS } from '../catalogue.js';
import { StatusError } from '../guarded-fetch.js';
import { NO_KEY, type Protocol } from '../protocol.js';
import type { Provider } from '../providers.js';
import { completeWithChat } from './openai-chat.js';
import { completeWithResponses } from './openai-responses.js';

const NO_SUCH_ENDPOINT = [404, 405, 501];

export const protocol: Protocol = {
  async complete(provider, fetch, request) {
    const client = clientOf(provider, fetch);
    if (request.tools && NEEDS_RESPONSES_FOR_TOOLS.test(request.model)) {
      try {
        return await completeWithResponses(client, provider, request);
      } catch (error) {
        // A gateway may offer only chat completions.
        const cause = error instanceof Error ? error.cause : undefined;
        if (!(cause instanceof StatusError && NO_SUCH_ENDPOINT.includes(cause.status))) throw error;
      }
    }
    return completeWithChat(client, provider, request);
  },

  async list(provider, fetch) {
    return (await clientOf(provider, fetch).models.list()).data.map(({ id }) => ({ name: id }));
  },
};

function clientOf({ url, key }: Provider, fetch: typeof globalThis.fetch): OpenAI {
  return new OpenAI({ baseURL: url, apiKey: key ?? NO_KEY, adminAPIKey: null, maxRetries: 0, logLevel: 'off', fetch });
}

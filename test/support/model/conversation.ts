// The requests and replies of a scripted model, independent of the protocol.

export const text = (text: string, stop: 'done' | 'truncated' | 'refused' = 'done') => ({ text, stop });
export const tool = (name: string, input: object) => ({ name, input });
export const httpError = (status: number, { message = 'Refused by the test', retryAfter = undefined } = {}) => ({
  status,
  message,
  retryAfter,
});
/** Starts a reply and then breaks it: `cut` ends the stream, `malformed` sends invalid JSON, `hang` sends no more. */
export const broken = (how: 'cut' | 'malformed' | 'hang') => ({ text: 'I was about', stop: 'done', how });

/** Plays one step per request, for a script whose next step cannot be derived from the number of tool results. */
export const inOrder =
  (...steps) =>
  ({ results }) =>
    Array(results.length + 1).fill(steps.shift());

export const TOKENS_PER_REQUEST = { input_tokens: 1000, output_tokens: 100 };

/** What the model has been sent so far in one turn of an agent. */
export interface Conversation {
  protocol: string;
  model: string;
  /** Swarm's latest prompt. */
  prompt: string;
  /** Swarm's earlier prompts, in a resumed session. */
  earlierPrompts: string[];
  tools: string[];
  /** The results of the tools that the model has called since the prompt. */
  results: string[];
  /** The base64 data of each image. */
  images: string[];
  schema: object | undefined;
  headers: Record<string, string>;
  body: object;
}

/** One part of a request that comes from the user role: text, a tool result or an image. */
export type Part = { text: string } | { result: unknown } | { image: string };

/** Matches the start of every Swarm prompt, to tell prompts from the messages that agent CLIs add. */
const PROMPT = /^"?You (are|attend|chair|verify) /m;

export function readParts(parts: Part[]) {
  const prompts = parts.filter(({ text }) => PROMPT.test(text ?? ''));
  const results = parts.slice(parts.indexOf(prompts.at(-1)) + 1).filter((part) => 'result' in part);
  return {
    prompt: prompts.at(-1)?.text ?? '',
    earlierPrompts: prompts.slice(0, -1).map(({ text }) => text),
    results: results.map(({ result }) => (typeof result === 'string' ? result : JSON.stringify(result))),
    images: parts.flatMap(({ image }) => image?.replace(/^data:.*?,/, '') ?? []),
  };
}

/** Whether the request has these words anywhere. Agent CLIs differ in where they put a message from their user. */
export const mentions = ({ body }: Conversation, words: string) => JSON.stringify(body).includes(words);

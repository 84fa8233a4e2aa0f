// What a scripted model is sent and what it answers, whichever protocol carries it.

export const text = (text: string, stop: 'done' | 'truncated' | 'refused' = 'done') => ({ text, stop });
export const tool = (name: string, input: object) => ({ name, input });
export const httpError = (status: number, { message = 'Refused by the test', retryAfter = undefined } = {}) => ({
  status,
  message,
  retryAfter,
});
/** Begins to answer, and then: `cut` ends the stream, `malformed` sends what is not JSON, `hang` says no more. */
export const broken = (how: 'cut' | 'malformed' | 'hang') => ({ text: 'I was about', stop: 'done', how });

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
  /** The results of the tools that it has called since the prompt. */
  results: string[];
  /** Of each image, the base64. */
  images: string[];
  schema: object | undefined;
  headers: Record<string, string>;
  body: object;
}

/** A piece of a request that the user's side sent. */
export type Part = { text: string } | { result: unknown } | { image: string };

/** Agent CLIs add messages of their own. Every prompt of Swarm's starts like this. */
const PROMPT = /^"?You (are|attend|chair) /m;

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

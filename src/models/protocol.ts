// What every provider's protocol is reduced to.
import type { Tokens } from './prices.js';
import type { Provider } from './providers.js';

export interface Image {
  mediaType: string;
  base64: string;
}

export interface ToolSpec {
  name: string;
  description: string;
  parameters: Record<string, unknown>;
}

export interface ToolCall {
  id: string;
  name: string;
  /** Text, if the model's arguments were not JSON. */
  input: unknown;
}

export type Message =
  | { role: 'user'; text: string; images?: Image[] }
  /** `native` is what the protocol wants back unchanged, such as signed reasoning. */
  | { role: 'assistant'; text: string; calls: (ToolCall & { result: string })[]; native?: unknown };

export interface ModelRequest {
  model: string;
  system?: string;
  messages: Message[];
  tools?: ToolSpec[];
  schema?: object;
  onText: (text: string) => void;
}

export interface Completion {
  /** Null if the stream ended without saying why, or for a reason that is none of these. */
  stop: 'done' | 'truncated' | 'refused' | null;
  text: string;
  calls: ToolCall[];
  native?: unknown;
  /** Null if the server reported none. */
  tokens: Tokens | null;
}

export interface ListedModel {
  name: string;
  /** A local server passes it on to a cloud. */
  remote?: boolean;
}

/** Methods throw whatever their SDK does. Keys, limits, aborts and errors are handled by the `fetch` that they get. */
export interface Protocol {
  complete(provider: Provider, fetch: typeof globalThis.fetch, request: ModelRequest): Promise<Completion>;
  /** This is free everywhere. */
  list(provider: Provider, fetch: typeof globalThis.fetch): Promise<ListedModel[]>;
}

/** Given no key, an SDK would look for one in the environment, and find another provider's. */
export const NO_KEY = 'none';

export function parseArguments(text: string): unknown {
  try {
    return JSON.parse(text || '{}');
  } catch {
    return text;
  }
}

/** Servers refuse a history in which arguments are not an object. */
export function argumentsOf({ input }: ToolCall): Record<string, unknown> {
  return typeof input === 'object' && input !== null && !Array.isArray(input) ? { ...input } : {};
}

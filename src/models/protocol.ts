// The common interface that every provider protocol implements.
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
  /** The raw text, if the model's arguments were not valid JSON. */
  input: unknown;
}

export type Message =
  | { role: 'user'; text: string; images?: Image[] }
  /**
   * `native` is what the protocol needs back unchanged. A string is the reasoning alone. An object is the whole reply,
   * with its signed reasoning. It may come from an earlier release, so a protocol checks its shape.
   */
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
  /** Null if the stream ended without a stop reason, or with an unknown stop reason. */
  stop: 'done' | 'truncated' | 'refused' | null;
  text: string;
  calls: ToolCall[];
  native?: unknown;
  /** Null if the server reported none. */
  tokens: Tokens | null;
}

export interface ListedModel {
  name: string;
  /** True if a local server forwards this model's requests to a cloud service. */
  remote?: boolean;
}

/** The methods throw their SDK's errors. The `fetch` that they receive handles keys, limits, aborts and errors. */
export interface Protocol {
  complete(provider: Provider, fetch: typeof globalThis.fetch, request: ModelRequest): Promise<Completion>;
  /** Listing models is free at every provider. */
  list(provider: Provider, fetch: typeof globalThis.fetch): Promise<ListedModel[]>;
}

/** A placeholder key. Without a key, an SDK would search the environment and could find another provider's key. */
export const NO_KEY = 'none';

export function dataUrlOf({ mediaType, base64 }: Image): string {
  return `data:${mediaType};base64,${base64}`;
}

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

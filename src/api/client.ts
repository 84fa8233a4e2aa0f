import { ApiError } from './error.js';
import { LiveConnection, type ConnectionState } from './live.js';
import {
  failureSchema,
  PATH_PARAMETER,
  ROUTES,
  type InputOf,
  type OutputOf,
  type Route,
  type RouteName,
} from './routes.js';

export interface ApiOptions {
  /** The address of the service. `swarm up --json` prints both the URL and the token. */
  url: string;
  token: string;
}

export interface LiveOptions {
  onState?: (state: ConnectionState) => void;
  /** If true, this connection does not keep a service that was started on demand from stopping when idle. */
  passive?: boolean;
}

type Calls = {
  [Name in RouteName]: (
    ...input: object extends InputOf<Name> ? [input?: InputOf<Name>] : [input: InputOf<Name>]
  ) => Promise<OutputOf<Name>>;
};

/** One method per route, which throws `ApiError` if the request fails, and `live` to watch for updates. */
export type SwarmApi = Calls & { live: (options?: LiveOptions) => LiveConnection };

/** Creates a typed client of the HTTP API. It works in Node and in a browser. */
export function createApiClient(options: ApiOptions): SwarmApi {
  const calls = Object.entries(ROUTES).map(([name, route]) => [name, (input = {}) => call(options, route, input)]);
  return {
    ...(Object.fromEntries(calls) as Calls),
    live: ({ onState = () => undefined, passive } = {}) =>
      new LiveConnection(options.url, { token: options.token, passive }, onState),
  };
}

async function call({ url, token }: ApiOptions, { method, path }: Route, input: object): Promise<unknown> {
  const fields = new Map<string, unknown>(Object.entries(input).filter(([, value]) => value !== undefined));
  const target = new URL(
    path.replace(PATH_PARAMETER, (_, name: string) => {
      const value = String(fields.get(name));
      fields.delete(name);
      return encodeURIComponent(value);
    }),
    url,
  );
  if (method === 'GET') for (const [name, value] of fields) target.searchParams.set(name, String(value));

  const response = await fetch(target, {
    method,
    headers: { authorization: `Bearer ${token}`, ...(method === 'POST' && { 'content-type': 'application/json' }) },
    body: method === 'POST' ? JSON.stringify(Object.fromEntries(fields)) : undefined,
  }).catch(() => {
    throw new ApiError(0, { error: `The service at ${url} does not answer.`, field: null });
  });
  if (response.ok) return response.json();
  const failure = failureSchema.safeParse(await response.json().catch(() => null)).data;
  throw new ApiError(response.status, failure ?? { error: response.statusText, field: null });
}

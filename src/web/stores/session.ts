// The app's single connection to the service, and the data that every page shows.
import * as z from 'zod';
import { create } from 'zustand';
import {
  createApiClient,
  type ConnectionState,
  type LiveConnection,
  type SwarmApi,
  type ValueOf,
} from '../../api/index.js';

const TOKEN_KEY = 'swarm.token';

interface Session {
  connection: ConnectionState | 'connecting';
  api: SwarmApi;
  live: LiveConnection | null;
  project: ValueOf['project'] | null;
  runs: ValueOf['runs'] | null;
}

export const useSession = create<Session>(() => ({
  connection: 'connecting',
  api: createApiClient({ url: location.origin, token: '' }),
  live: null,
  project: null,
  runs: null,
}));

export function useRunSummary(run: string | undefined): ValueOf['runs'][number] | undefined {
  return useSession(({ runs }) => runs?.find((each) => each.run === run));
}

/** Uses the token from the link if there is one, otherwise the token saved on an earlier visit. */
export async function signIn(): Promise<void> {
  const given = await tokenInLink();
  if (given === null && useSession.getState().live) return;
  const token = given ?? localStorage.getItem(TOKEN_KEY);
  if (token === null) {
    useSession.setState({ connection: 'refused' });
    return;
  }
  useSession.getState().live?.close();
  const api = createApiClient({ url: location.origin, token });
  const live = api.live({
    onState(connection) {
      if (connection === 'connected') localStorage.setItem(TOKEN_KEY, token);
      useSession.setState({ connection });
    },
  });
  live.watch('project', {}, { onValue: (project) => useSession.setState({ project }) });
  live.watch('runs', {}, { onValue: (runs) => useSession.setState({ runs }) });
  useSession.setState({ api, live, connection: 'connecting' });
}

async function tokenInLink(): Promise<string | null> {
  const link = new URLSearchParams(location.hash.slice(1));
  const [token, ticket] = [link.get('token'), link.get('ticket')];
  if (token === null && ticket === null) return null;
  // The token and the ticket must not stay in the URL, which people copy and browsers remember.
  history.replaceState(null, '', location.pathname);
  if (ticket === null) return token;
  const request = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify({ ticket }) };
  const answer: unknown = await fetch('/sign-in', request).then(
    (response) => response.json(),
    () => null,
  );
  return z.object({ token: z.string() }).safeParse(answer).data?.token ?? null;
}

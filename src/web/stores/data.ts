// How a page gets what it shows.
import { useEffect, useEffectEvent, useState } from 'react';
import type { ApiError, QueryOf, SwarmApi, Topic, ValueOf } from '../../api/index.js';
import { useSession } from './session.js';

/** With neither, it is still on its way. */
export interface Loaded<T> {
  value?: T;
  error?: ApiError;
}

/** Kept up to date by the service. `merge` is for topics that come in pages. */
export function useWatch<Name extends Topic>(
  topic: Name,
  query: QueryOf<Name>,
  merge?: (before: ValueOf[Name], next: ValueOf[Name]) => ValueOf[Name],
): Loaded<ValueOf[Name]> {
  const live = useSession((session) => session.live);
  const key = JSON.stringify(query);
  const [state, setState] = useState<Loaded<ValueOf[Name]> & { key?: string }>({});
  useEffect(() => {
    let value: ValueOf[Name] | undefined;
    return live?.watch(topic, JSON.parse(key) as QueryOf<Name>, {
      onValue(next) {
        value = value && merge ? merge(value, next) : next;
        setState({ key, value });
      },
      onError: (error) => setState({ key, error }),
    });
  }, [live, topic, key, merge]);
  return state.key === key ? state : {};
}

/** Asked for again when `version` changes, and when the service is back. Meanwhile the last answer stays. */
export function useFetched<T>(fetch: (api: SwarmApi) => Promise<T>, version: unknown): Loaded<T> {
  const isConnected = useSession(({ connection }) => connection === 'connected');
  const [state, setState] = useState<Loaded<T>>({});
  const ask = useEffectEvent(() => fetch(useSession.getState().api));
  useEffect(() => {
    if (!isConnected) return undefined;
    let isWanted = true;
    ask().then(
      (value) => isWanted && setState({ value }),
      (error: unknown) => isWanted && setState({ error: error as ApiError }),
    );
    return () => {
      isWanted = false;
    };
  }, [version, isConnected]);
  return state;
}

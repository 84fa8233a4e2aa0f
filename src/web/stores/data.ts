// The hooks with which pages load their data.
import { useEffect, useEffectEvent, useState } from 'react';
import type { ApiError, QueryOf, SwarmApi, Topic, ValueOf } from '../../api/index.js';
import { useSession } from './session.js';

/** If neither field is set, the data is still loading. */
export interface Loaded<T> {
  value?: T;
  error?: ApiError;
}

/** Returns a topic's value, which the service keeps up to date. `merge` is for topics that come in pages. */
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

/** Fetches again when `version` changes and after a reconnect. The last result stays until the new one arrives. */
export function useFetched<T>(fetch: (api: SwarmApi) => Promise<T>, version: unknown): Loaded<T> {
  const isConnected = useSession(({ connection }) => connection === 'connected');
  const [state, setState] = useState<Loaded<T>>({});
  const load = useEffectEvent(() => fetch(useSession.getState().api));
  useEffect(() => {
    if (!isConnected) return undefined;
    let isWanted = true;
    load().then(
      (value) => isWanted && setState({ value }),
      (error: unknown) => isWanted && setState({ error: error as ApiError }),
    );
    return () => {
      isWanted = false;
    };
  }, [version, isConnected]);
  return state;
}

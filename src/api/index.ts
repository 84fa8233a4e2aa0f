// The entry point `swarm/api`: the typed client of the HTTP API.
export { createApiClient, type ApiOptions, type LiveOptions, type SwarmApi } from './client.js';
export { ApiError } from './error.js';
export type { ConnectionState, LiveConnection, Watcher } from './live.js';
export type { InputOf, OutputOf, RouteName } from './routes.js';
export type { QueryOf, Topic, ValueOf } from './topics.js';

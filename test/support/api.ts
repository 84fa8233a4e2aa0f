import { request as httpRequest } from 'node:http';
import { createApiClient } from 'swarm/api';
import { onTestFinished } from 'vitest';
import { ROUTES } from '../../src/api/routes.js';
import type { Project } from './project.js';

/** Returns the typed client, wrapped so that it throws on any response that does not match the OpenAPI document. */
export async function apiOf(project: Project) {
  const service = await project.client.up();
  const api = createApiClient(service);
  for (const [name, { output }] of Object.entries(ROUTES)) {
    const call = api[name];
    api[name] = async (input) => {
      const answer = await call(input);
      const promised = output.parse(answer);
      if (JSON.stringify(promised).length !== JSON.stringify(answer).length) {
        throw new Error(`${name} has undescribed fields`);
      }
      return answer;
    };
  }
  return { ...service, api };
}

/** Collects what a watch delivers. */
export function watching(api, topic, query = {}) {
  const seen = { values: [], errors: [], states: [] };
  const live = api.live({ onState: (state) => seen.states.push(state) });
  live.watch(topic, query, {
    onValue: (value) => seen.values.push(value),
    onError: (error) => seen.errors.push(error),
  });
  onTestFinished(() => live.close());
  return seen;
}

/** Sends an HTTP request. Unlike `fetch`, it sends any path and any Host header unchanged. */
export function send(url, { method = 'GET', path, headers = {}, body = undefined }) {
  return new Promise<{ status; headers; text }>((resolve, reject) => {
    httpRequest(url, { method, path, headers }, async (response) => {
      const text = Buffer.concat(await response.toArray()).toString();
      resolve({ status: response.statusCode, headers: response.headers, text });
    })
      .on('error', reject)
      .end(body);
  });
}

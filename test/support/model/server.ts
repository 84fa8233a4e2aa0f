import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { httpError, readParts, text, type Conversation } from './conversation.js';
import { PROTOCOLS } from './protocols.js';
import { vendorResponseTo } from './vendors.js';

export * from './conversation.js';

type Script = (conversation: Conversation) => object[] | Promise<object[]>;

/**
 * Mocks every vendor's API on a loopback port. `script` returns the steps of a whole turn, and each request gets
 * the next step. `models` is the list of models to serve, or an HTTP status with which the list request fails.
 * `otherReplies` holds the JSON for any further paths. A request that its vendor would refuse gets a 400, and the reason
 * is added to `refusals`.
 */
export async function scriptedModel(script: Script, { models = [], otherReplies = {} } = {}) {
  const model = { url: '', conversations: [] as Conversation[], requests: [], refusals: [], open: 0 };
  const server = createServer(async (request, response) => {
    const { url, method, headers } = request;
    model.requests.push({ method, url, headers });
    if (method === 'GET' && /\/(models|tags)(\?|$)/.test(url)) return list(response, models);
    if (url in otherReplies) {
      return response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(otherReplies[url]));
    }
    const [name, protocol] = Object.entries(PROTOCOLS).find(([, { path }]) => path.test(url)) ?? [];
    if (!protocol || method !== 'POST') return response.writeHead(404).end();

    model.open++;
    response.on('close', () => model.open--);
    const body = await json(request);
    const { parts, ...read } = protocol.read(body, url);
    const conversation = { protocol: name, model: body.model, headers, body, ...read, ...readParts(parts) };
    const { refusal, reasoning } = vendorResponseTo(conversation);
    if (refusal) {
      model.refusals.push(refusal);
      return respond(response, protocol, conversation.model, httpError(400, { message: refusal }));
    }
    if (conversation.prompt) model.conversations.push(conversation);
    const steps = conversation.prompt ? await script(conversation) : [];
    const step = steps[conversation.results.length] ?? text('Done.');
    respond(response, protocol, conversation.model, { ...step, reasoning });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close().closeAllConnections();
  });
  return Object.assign(model, { url: `http://127.0.0.1:${server.address().port}` });
}

function list(response, models) {
  const isRefused = typeof models === 'number';
  const entries = isRefused ? [] : models.map((entry) => (entry.name ? entry : { name: entry, id: entry }));
  response.writeHead(isRefused ? models : 200, { 'content-type': 'application/json' });
  response.end(JSON.stringify(isRefused ? { error: { message: 'Refused' } } : { data: entries, models: entries }));
}

function respond(response, protocol, model, step) {
  if (step.status) {
    const retry = step.retryAfter === undefined ? {} : { 'retry-after': String(step.retryAfter) };
    response.writeHead(step.status, { 'content-type': 'application/json', ...retry, ...step.headers });
    response.end(JSON.stringify(step.body ?? protocol.error(step)));
    return;
  }
  const events = protocol.events(step, model);
  response.writeHead(200, { 'content-type': 'text/event-stream', ...step.headers });
  for (const event of step.how ? events.slice(0, protocol.opening(step)) : events) response.write(event);
  if (step.how === 'malformed') response.write(protocol.malformed);
  if (step.how !== 'hang') response.end();
}

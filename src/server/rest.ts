import swagger from '@fastify/swagger';
import type { FastifyInstance } from 'fastify';
import { jsonSchemaTransform } from 'fastify-type-provider-zod';
import * as z from 'zod';
import { failureSchema, PATH_PARAMETER, ROUTES, type Route, type RouteName } from '../api/routes.js';
import { VERSION } from '../client/index.js';
import { UserError } from '../core/errors.js';
import { parseOrThrow } from '../core/validation/problems.js';
import type { Handlers } from './handlers.js';

export async function addRoutes(app: FastifyInstance, handlers: Handlers): Promise<void> {
  await app.register(swagger, {
    transform: jsonSchemaTransform,
    openapi: {
      openapi: '3.1.0',
      info: { title: 'Swarm', version: VERSION },
      components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
      security: [{ token: [] }],
    },
  });
  app.setValidatorCompiler<z.ZodType>(({ schema }) => (given: unknown) => {
    try {
      return { value: validated(schema, given ?? {}) };
    } catch (error) {
      return { error: error as Error };
    }
  });
  // The types of responses come from their schemas, so validating each response would only cost time.
  app.setSerializerCompiler(() => (response) => JSON.stringify(response));

  for (const name of Object.keys(ROUTES) as RouteName[]) {
    const { method, path, summary, input, output, status = 200, bodyLimit }: Route = ROUTES[name];
    const parameters = [...path.matchAll(PATH_PARAMETER)].map(([, parameter = '']) => [parameter, z.string()] as const);
    const handle = handlers[name] as (input: object) => Promise<unknown>;
    app.route({
      method,
      url: path,
      bodyLimit,
      schema: {
        operationId: name,
        summary,
        params: z.object(Object.fromEntries(parameters)),
        [method === 'GET' ? 'querystring' : 'body']: input,
        response: { [status]: output, '4xx': failureSchema },
      },
      handler: async ({ params, query, body }, reply) =>
        reply.code(status).send(await handle(Object.assign({}, method === 'GET' ? query : body, params))),
    });
  }
  app.get('/api/openapi.json', { schema: { hide: true } }, () => app.swagger());
}

function validated(schema: z.ZodType, given: unknown): unknown {
  if (typeof given !== 'object' || Array.isArray(given)) throw new UserError('body: expected a JSON object');
  return parseOrThrow(schema, given, '; ');
}

import type { ClientConnectConfig } from '@temporalio/envconfig';
import * as z from 'zod';
import { messageOf, UserError } from '../core/errors.js';

/** The Temporal server that a service uses. */
export const endpointSchema = z.object({
  address: z.string(),
  namespace: z.string(),
  ui: z.string().nullable(),
  embedded: z.boolean(),
});
export type Endpoint = z.infer<typeof endpointSchema>;

/** The address of the user's own server, if they have set one. */
export function externalAddress(): string | null {
  const address = process.env.TEMPORAL_ADDRESS?.trim() ?? '';
  return address === '' ? null : address;
}

/** Namespace, TLS and API key, from Temporal's usual variables and profile file. */
export async function externalTemporal(): Promise<ClientConnectConfig> {
  const { loadClientConnectConfig } = await import('@temporalio/envconfig');
  try {
    return loadClientConnectConfig();
  } catch (error) {
    throw new UserError(`Temporal's settings cannot be read: ${messageOf(error)}`);
  }
}

export async function externalEndpoint(): Promise<Endpoint> {
  const { namespace = 'default' } = await externalTemporal();
  return { address: externalAddress() ?? '', namespace, ui: null, embedded: false };
}

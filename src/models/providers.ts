// A provider is a server with its key. The environment and the settings override the catalogue's entry.
import type { ModelSettings, ProviderSettings } from '../core/settings/model-settings.js';
import { unique } from '../core/text.js';
import { currentEnvironment } from '../environment/current.js';
import { VENDORS, type Vendor } from './catalogue.js';

export interface Provider extends Pick<
  Vendor,
  'protocol' | 'url' | 'ownHeaders' | 'format' | 'outputParameter' | 'needsReasoningBack' | 'maxOutput'
> {
  name: string;
  /** The environment variable for the key; null if the provider needs no key. */
  keyVariable: string | null;
  key: string | null;
  /** Whether the settings mark the provider as the user's own machine; null if they do not say. */
  local: boolean | null;
  context: number;
  tools: ProviderSettings['tools'];
}

const DEFAULT_CONTEXT = 128_000;

export function providerNames({ providers }: ModelSettings): string[] {
  return unique([...Object.keys(VENDORS), ...Object.keys(providers)]);
}

export function isVendor(name: string): boolean {
  return Object.hasOwn(VENDORS, name);
}

export function providerNamed(name: string, { providers }: ModelSettings): Provider {
  const own = Object.hasOwn(providers, name) ? providers[name] : undefined;
  const vendor = isVendor(name) ? VENDORS[name] : undefined;
  const protocol = own?.protocol ?? vendor?.protocol ?? 'openai';
  const sizes = vendor ?? (protocol === 'ollama' ? VENDORS.ollama : undefined);
  const variables = own?.api_key_env ? [own.api_key_env] : (vendor?.keyVariables ?? []);
  const keyVariable = variables.find(valueOf) ?? variables[0] ?? null;
  const url = own?.base_url ?? valueOf(vendor?.urlVariable) ?? vendor?.url ?? '';
  return {
    name,
    protocol,
    url: (protocol === 'ollama' ? ollamaUrl(url) : url).replace(/\/+$/, ''),
    keyVariable,
    key: valueOf(keyVariable),
    local: own?.local ?? null,
    context: own?.context ?? sizes?.context ?? DEFAULT_CONTEXT,
    maxOutput: own?.max_output ?? sizes?.maxOutput,
    tools: own?.tools ?? 'native',
    ownHeaders: vendor?.ownHeaders,
    format: vendor?.format,
    outputParameter: vendor?.outputParameter,
    needsReasoningBack: vendor?.needsReasoningBack,
  };
}

export function lacksKey({ keyVariable, key }: Provider): boolean {
  return keyVariable !== null && key === null;
}

export function isOnThisMachine({ url }: Pick<Provider, 'url'>): boolean {
  return URL.canParse(url) && /^(localhost|127(\.\d+){3}|\[::1\])$/.test(new URL(url).hostname);
}

/** `OLLAMA_HOST` also configures the server, so it may be a bare host, or a wildcard address such as 0.0.0.0. */
function ollamaUrl(value: string): string {
  const url = value.includes('://') ? value : `http://${value}${/:\d+$/.test(value) ? '' : ':11434'}`;
  return url.replace(/\/\/(0\.0\.0\.0|\[::\])?(?=:\d)/, '//127.0.0.1');
}

function valueOf(variable: string | null | undefined): string | null {
  const value = currentEnvironment()[variable ?? '']?.trim() ?? '';
  return value === '' ? null : value;
}

import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { parseDocument } from 'yaml';
import { SETTINGS_FILE } from '../../config/settings-files.js';
import type { Language } from '../../core/settings/settings.js';
import { readTextFile } from '../../files/text-file.js';

const LOCALE_VARIABLES = ['LC_ALL', 'LC_MESSAGES', 'LANG', 'LANGUAGE'];

/** The language in which a person who works in `directory` is addressed. */
export async function languageAt(directory: string, env: NodeJS.ProcessEnv): Promise<Language> {
  const locale = LOCALE_VARIABLES.map((name) => env[name]).find(Boolean) ?? '';
  return (await configuredLanguage(directory)) ?? (/^zh(?![a-z])/i.test(locale) ? 'zh' : 'en');
}

/** Every command asks this first, so it runs no git, and it works on an invalid file, whose errors need a language too. */
async function configuredLanguage(directory: string): Promise<Language | undefined> {
  let root = resolve(directory);
  while (!existsSync(join(root, '.git'))) {
    if (root === dirname(root)) return undefined;
    root = dirname(root);
  }
  const text = await readTextFile(join(root, SETTINGS_FILE), SETTINGS_FILE).catch(() => null);
  if (!text || !/^[^#\n]*\blanguage\b/m.test(text)) return undefined;
  const setting = parseDocument(text).get('language');
  return (['en', 'zh'] as const).find((language) => typeof setting === 'string' && setting.toLowerCase() === language);
}

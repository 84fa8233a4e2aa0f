import { translate } from './translate.js';

const SHOWN_FIELDS = ['description', 'markdownDescription', 'title', 'name', 'contents'];

/** Replaces each text of the extension's manifest that VS Code shows. */
export function mapShownTexts(manifest: object, replace: (text: string) => string): object {
  const text = JSON.stringify(manifest, (field, value: unknown) =>
    SHOWN_FIELDS.includes(field) && typeof value === 'string' && !/^swarm$/i.test(value) ? replace(value) : value,
  );
  return JSON.parse(text) as object;
}

/** The files that VS Code reads, by name: a manifest with `%keys%`, and the texts for those in each language. */
export function localizedManifest(manifest: object): Record<string, object> {
  const texts: string[] = [];
  const keyed = mapShownTexts(manifest, (text) => `%text${texts.push(text)}%`);
  const inLanguage = (language: 'en' | 'zh') =>
    Object.fromEntries(texts.map((text, index) => [`text${index + 1}`, translate(text, language)]));
  return {
    'package.json': keyed,
    'package.nls.json': inLanguage('en'),
    'package.nls.zh-cn.json': inLanguage('zh'),
    'package.nls.zh-tw.json': inLanguage('zh'),
  };
}

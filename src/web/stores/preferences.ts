import { create } from 'zustand';
import { persist } from 'zustand/middleware';
import { en, type Translations } from '../i18n/en.js';
import { zh } from '../i18n/zh.js';

export const LANGUAGES = { en, zh };

interface Preferences {
  /** Null means the system's theme. */
  theme: 'light' | 'dark' | null;
  language: keyof typeof LANGUAGES;
  diffLayout: 'unified' | 'split';
}

export const usePreferences = create<Preferences>()(
  persist(
    (): Preferences => ({
      theme: null,
      language: navigator.language.startsWith('zh') ? 'zh' : 'en',
      diffLayout: 'unified',
    }),
    {
      name: 'swarm.preferences',
    },
  ),
);

const useLanguages = create(() => LANGUAGES);

export function useTranslations(): Translations {
  const language = usePreferences((preferences) => preferences.language);
  return useLanguages((languages) => languages[language]);
}

/** The catalogue of the service's texts is large, so only Chinese loads it. Until then, those texts are in English. */
async function loadCatalogue(): Promise<void> {
  if (useLanguages.getState().zh !== zh) return;
  const { translate, translateDurations, translateSummaryItem } = await import('../../i18n/translate.js');
  useLanguages.setState({
    zh: {
      ...zh,
      fromService: (text) => translate(text, 'zh'),
      fromSummary: (text) => translateSummaryItem(text, 'zh'),
      fromDurations: (text) => translateDurations(text, 'zh'),
    },
  });
}

export function switchTheme(): void {
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  const next = (usePreferences.getState().theme ?? system) === 'dark' ? 'light' : 'dark';
  usePreferences.setState({ theme: next === system ? null : next });
}

function apply({ theme, language }: Preferences): void {
  document.documentElement.dataset.theme = theme ?? '';
  document.documentElement.lang = LANGUAGES[language].locale;
  // If the service is down, the next change of a preference or a reload tries again.
  if (language === 'zh') loadCatalogue().catch(() => undefined);
}
apply(usePreferences.getState());
usePreferences.subscribe(apply);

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
  persist((): Preferences => ({ theme: null, language: navigator.language.startsWith('zh') ? 'zh' : 'en', diffLayout: 'unified' }), {
    name: 'swarm.preferences',
  }),
);

export function useTranslations(): Translations {
  return LANGUAGES[usePreferences(({ language }) => language)];
}

export function switchTheme(): void {
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  const next = (usePreferences.getState().theme ?? system) === 'dark' ? 'light' : 'dark';
  usePreferences.setState({ theme: next === system ? null : next });
}

function apply({ theme, language }: Preferences): void {
  document.documentElement.dataset.theme = theme ?? '';
  document.documentElement.lang = LANGUAGES[language].locale;
}
apply(usePreferences.getState());
usePreferences.subscribe(apply);

import type { Language } from '../../core/settings/settings.js';
import { SUMMARY_LABELS } from '../../core/summary/labels.js';
import type { SummaryKind } from '../../core/summary/summary.js';

/** The headings that reports use, without their colons. */
export function headingsIn(language: Language): Record<SummaryKind, string> {
  const headings = Object.entries(SUMMARY_LABELS[language].headings);
  return Object.fromEntries(headings.map(([kind, text]) => [kind, text.replace(/[:：]$/, '')])) as Record<
    SummaryKind,
    string
  >;
}

import type { Finding } from '../../client/index.js';
import { printable } from '../../core/text.js';
import { t } from '../language.js';
import { columns, type Colors } from '../terminal.js';

export function renderFindings(findings: readonly Finding[], { green, dim, yellow, red }: Colors): string[] {
  const symbols = { ok: green('✓'), absent: dim('–'), warning: yellow('!'), problem: red('✗') };
  const rows = findings.flatMap(({ name, status, detail }) =>
    (name === 'checks' && status === 'ok' ? printable(detail) : t(printable(detail)))
      .split('\n')
      .map((line, index) => (index === 0 ? [symbols[status], t(name), line] : ['', '', line])),
  );
  return columns(rows);
}

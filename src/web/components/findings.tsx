import type { Finding } from '../../core/verify/findings.js';
import { useTranslations } from '../stores/preferences.js';
import { Markdown } from './markdown.js';
import { Section, TaskLink } from './page.js';
import { Badge, type Tone } from './ui/badge.js';
import { CardList } from './ui/card.js';

const TONES: Record<Finding['status'], Tone> = {
  open: 'attention',
  fixed: 'success',
  answered: 'active',
  unconfirmed: 'neutral',
};

/** A finding that names its `task` links to it. */
export function Findings({ run, findings }: { run: string; findings: (Finding & { task?: string })[] }) {
  const t = useTranslations();
  if (findings.length === 0) return null;
  return (
    <Section title={t.findings.title}>
      <CardList>
        {findings.map(({ title, status, evidence, command, output, verifier, task }, index) => (
          <li key={index} className="px-3 py-2.5 wrap-anywhere">
            <details open={status === 'open'} className="space-y-2">
              <summary className="cursor-pointer space-x-2">
                <Badge tone={TONES[status]}>{t.findings.status[status]}</Badge>
                <span className="font-medium">{title}</span>
              </summary>
              <p className="text-muted-foreground">
                {task && <TaskLink run={run} task={task} />} {t.findings.foundBy(verifier)}
              </p>
              {evidence && <Markdown text={evidence} />}
              {command && (
                <pre className="rounded-md bg-muted p-2 font-mono text-xs whitespace-pre-wrap">
                  {`$ ${command}${status === 'open' ? `\n${output}` : ''}`}
                </pre>
              )}
            </details>
          </li>
        ))}
      </CardList>
    </Section>
  );
}

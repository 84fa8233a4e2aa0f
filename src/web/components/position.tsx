import type { ReactNode } from 'react';
import type { Position } from '../../core/run/needs.js';
import { useTranslations } from '../stores/preferences.js';
import { Markdown } from './markdown.js';
import { StatusBadge } from './status.js';
import { CardList } from './ui/card.js';

/** A participant's argument for or against a draft. */
export function Argument({ comment, evidence, would_settle }: Pick<Position, 'comment' | 'evidence' | 'would_settle'>) {
  const { meeting } = useTranslations();
  return (
    <>
      {comment && <Markdown text={comment} />}
      {evidence && <Aside label={meeting.evidence} text={evidence} />}
      {would_settle && <Aside label={meeting.wouldSettle} text={would_settle} />}
    </>
  );
}

export function Aside({ label, text }: { label: string; text: string }): ReactNode {
  return (
    <div className="border-l-2 pl-3">
      <p className="text-xs font-medium wrap-anywhere text-muted-foreground">{label}</p>
      <Markdown text={text} />
    </div>
  );
}

export function Positions({ positions }: { positions: readonly Position[] }) {
  return (
    <CardList>
      {positions.map((position, index) => (
        <li key={index} className="space-y-2 px-3 py-2.5">
          <p className="flex items-center gap-2 font-medium wrap-anywhere">
            {position.who} <StatusBadge status={position.stance} />
          </p>
          <Argument {...position} />
        </li>
      ))}
    </CardList>
  );
}

import { Hand } from 'lucide-react';
import { useId, type ReactNode } from 'react';
import type { Need } from '../../../core/run/needs.js';
import { useAction } from '../../stores/actions.js';
import { useDraft } from '../../stores/drafts.js';
import { useTranslations } from '../../stores/preferences.js';
import { Markdown } from '../markdown.js';
import { Positions } from '../position.js';
import { Button } from '../ui/button.js';
import { Input } from '../ui/fields.js';
import { Answer } from './answer.js';
import { Decide } from './decide.js';

interface Props {
  run: string;
  need: Need;
}

/** Shows what a run needs from a person, with everything required to answer. */
export function NeedPanel({
  run,
  need,
  waitingFor,
  children,
}: Props & { waitingFor: string | null; children?: ReactNode }) {
  const t = useTranslations();
  const id = useId();
  const isDecision = need.kind === 'approval' || need.kind === 'decision';
  return (
    <section aria-labelledby={id} className="space-y-3 rounded-lg border border-highlight/70 bg-highlight/8 p-4">
      <div className="flex flex-wrap items-center justify-between gap-2">
        <h2 id={id} className="flex items-center gap-2 text-base font-semibold">
          <Hand className="size-4 text-attention" />
          {t.need[need.kind]}
        </h2>
        {children}
      </div>
      {need.kind === 'question' ? (
        <Answer run={run} need={need} />
      ) : (
        <p className="wrap-anywhere whitespace-pre-wrap text-muted-foreground">
          {isDecision || !waitingFor ? t.fromService(need.question) : t.waitingFor(t.fromService(waitingFor))}
        </p>
      )}
      {need.proposal && <Markdown text={need.proposal} />}
      {need.positions.length > 0 && <Positions positions={need.positions} />}
      {isDecision && <Decide run={run} need={need} />}
      {need.kind === 'arrival' && <Arrive run={run} need={need} />}
      {need.kind === 'budget' && <RaiseBudget run={run} need={need} />}
    </section>
  );
}

function Arrive({ run, need }: Props) {
  const t = useTranslations().need;
  const { isBusy, act } = useAction();
  return (
    <div className="flex flex-wrap gap-2">
      {need.guests.map((guest) => (
        <Button key={guest} isBusy={isBusy} onClick={() => act((api) => api.arrive({ meeting: run, guest }))}>
          {t.arriveAs(guest)}
        </Button>
      ))}
    </div>
  );
}

function RaiseBudget({ run, need }: Props) {
  const t = useTranslations().need;
  const { isBusy, act } = useAction();
  const [budget, setBudget] = useDraft(`budget ${run} ${need.id}`);
  return (
    <form
      className="flex flex-wrap gap-2"
      onSubmit={(event) => {
        event.preventDefault();
        act((api) => api.resume({ run, budget }));
      }}
    >
      <Input
        required
        aria-label={t.newBudget}
        placeholder={t.newBudget}
        value={budget}
        onChange={(event) => setBudget(event.target.value)}
        className="max-w-80"
      />
      <Button type="submit" isBusy={isBusy}>
        {t.raise}
      </Button>
    </form>
  );
}

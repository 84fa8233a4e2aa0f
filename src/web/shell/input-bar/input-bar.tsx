import { useState } from 'react';
import { useRoute } from 'wouter';
import { hasEnded } from '../../../core/run/state.js';
import { Choice } from '../../components/ui/choice.js';
import { useDraft } from '../../stores/drafts.js';
import { useTranslations } from '../../stores/preferences.js';
import { useLineDrafts } from '../../stores/review.js';
import { useRunSummary } from '../../stores/session.js';
import { FollowUp } from './follow-up.js';
import { NewRequest } from './new-request.js';

type Mode = 'followUp' | 'new';

/** Starts a run. On the pages of a run, it says whether that will be a follow-up or something new. */
export function InputBar() {
  const t = useTranslations().bar;
  const run = useRunSummary(useRoute('/runs/:run/*?')[1]?.run);
  const canFollow = run !== undefined && hasEnded(run) && run.kind !== 'revert';
  const { length: comments } = useLineDrafts(run?.run ?? '');
  const [request] = useDraft('request');

  // A choice holds until the user goes to another run or comments on a line.
  const situation = `${run?.run ?? ''} ${comments}`;
  const [choice, setChoice] = useState<{ situation: string; mode: Mode } | null>(null);
  const choose = (mode: Mode) => setChoice({ situation, mode });
  const expected = request !== '' && comments === 0 ? 'new' : 'followUp';
  const mode = !canFollow ? 'new' : choice?.situation === situation ? choice.mode : expected;

  return (
    <div className="mx-auto max-w-6xl space-y-2 px-4 py-3">
      {run && (
        <div className="flex items-center gap-3">
          {canFollow && <Choice label={t.mode} options={t.modes} value={mode} onChange={choose} />}
          <p className={`min-w-0 text-xs text-muted-foreground ${canFollow ? 'max-sm:hidden' : ''}`}>
            {t.modeHints[mode]}
          </p>
        </div>
      )}
      {run && mode === 'followUp' ? <FollowUp run={run.run} /> : <NewRequest onType={() => choose('new')} />}
    </div>
  );
}

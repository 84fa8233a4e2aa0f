import { Pencil, Undo2 } from 'lucide-react';
import { describeEstimate } from '../../../core/budget/estimate.js';
import type { Need } from '../../../core/run/needs.js';
import { formOf, taskOf, type TaskForm } from '../../lib/written-plan.js';
import { useAction } from '../../stores/actions.js';
import { useDraft, useFormDraft } from '../../stores/drafts.js';
import { useTranslations } from '../../stores/preferences.js';
import { useRunSummary } from '../../stores/session.js';
import { PlanEditor } from '../plan-editor.js';
import { PlanList } from '../plan-list.js';
import { Button } from '../ui/button.js';
import { Textarea } from '../ui/fields.js';

/** Approves or rejects. A plan can also be edited first, or be sent back to be made again. */
export function Decide({ run, need }: { run: string; need: Need }) {
  const { need: t, fromService } = useTranslations();
  const { isBusy, act } = useAction();
  const [reason, setReason] = useDraft(`reason ${run} ${need.id}`);
  const [edited, setEdited] = useFormDraft<TaskForm[] | null>(`plan ${run} ${need.id}`, null);
  const stage = useRunSummary(run)?.stage;
  const canReplan = need.kind === 'decision' ? stage === 'planning' : need.plan.length > 0;
  const decision = { run, reason, need: need.id };
  return (
    <>
      {edited ? (
        <PlanEditor tasks={edited} onChange={setEdited} />
      ) : (
        need.plan.length > 0 && <PlanList tasks={need.plan} />
      )}
      {need.plan.length > 0 && (
        <div className="flex flex-wrap items-center gap-x-3 gap-y-2">
          <Button variant="outline" onClick={() => setEdited(edited ? null : need.plan.map(formOf))}>
            {edited ? <Undo2 /> : <Pencil />}
            {edited ? t.dropEdits : t.edit}
          </Button>
          {need.estimate && !edited && <p>{fromService(describeEstimate(need.estimate))}</p>}
        </div>
      )}
      {need.plan_file && !edited && (
        <p className="text-xs wrap-anywhere text-muted-foreground">{t.editPlan(need.plan_file)}</p>
      )}
      <div className="flex flex-wrap items-end gap-2">
        <Textarea
          aria-label={canReplan ? t.reasonOrChanges : t.reason}
          placeholder={canReplan ? t.reasonOrChanges : t.reason}
          value={reason}
          onChange={(event) => setReason(event.target.value)}
          className="flex-1 basis-72"
        />
        <Button isBusy={isBusy} onClick={() => act((api) => api.approve({ ...decision, tasks: edited?.map(taskOf) }))}>
          {edited ? t.approveEdited : t.approve}
        </Button>
        {canReplan && (
          <Button
            isBusy={isBusy}
            variant="outline"
            disabled={reason.trim() === ''}
            onClick={() => act((api) => api.revise({ run, content: reason }))}
          >
            {t.replan}
          </Button>
        )}
        <Button isBusy={isBusy} variant="outline" onClick={() => act((api) => api.reject(decision))}>
          {t.reject}
        </Button>
      </div>
    </>
  );
}

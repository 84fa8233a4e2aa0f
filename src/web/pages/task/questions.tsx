import type { TaskView } from '../../../core/views/run-view.js';
import { Markdown } from '../../components/markdown.js';
import { NeedPanel } from '../../components/need/panel.js';
import { Section } from '../../components/page.js';
import { Aside } from '../../components/position.js';
import { CardList } from '../../components/ui/card.js';
import { useWatch } from '../../stores/data.js';
import { useTranslations } from '../../stores/preferences.js';

/** The question that the task's agent is waiting on, if there is one. */
export function OpenQuestion({ run, task }: { run: string; task: string }) {
  const need = useWatch('run', { run }).value?.needs;
  return need?.task === task && <NeedPanel run={run} need={need} waitingFor={null} />;
}

/** The questions that are no longer open. */
export function Questions({ questions }: Pick<TaskView, 'questions'>) {
  const t = useTranslations().task;
  if (questions.length === 0) return null;
  return (
    <Section title={t.questions}>
      <CardList>
        {questions.map(({ question, answer, from }, index) => (
          <li key={index} className="space-y-2 px-3 py-2.5">
            <Markdown text={question} />
            {answer === null ? (
              <p className="text-attention">{t.unanswered}</p>
            ) : (
              <Aside label={from ?? ''} text={answer} />
            )}
          </li>
        ))}
      </CardList>
    </Section>
  );
}

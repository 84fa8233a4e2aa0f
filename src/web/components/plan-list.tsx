import type { PlanTask } from '../../core/plan/schema.js';
import { nameOfTask } from '../lib/format.js';
import { useTranslations } from '../stores/preferences.js';
import { Markdown } from './markdown.js';
import { useShowMore } from './show-more.js';
import { CodeList } from './page.js';
import { CardList } from './ui/card.js';

/** Lists proposed tasks. Their checks are commands, so the person who approves the tasks must see the checks too. */
export function PlanList({ tasks }: { tasks: readonly PlanTask[] }) {
  const t = useTranslations();
  const [shown, more] = useShowMore(tasks, 30);
  return (
    <>
      <CardList>
        {shown.map(({ id, prompt, agent, after, files, checks }, index) => (
          <li key={index} className="space-y-1.5 px-3 py-2.5">
            <p className="flex flex-wrap items-baseline gap-x-3 text-xs wrap-anywhere text-muted-foreground">
              <span className="font-mono text-sm font-medium text-foreground">{nameOfTask(id, t)}</span>
              {agent && <span>{agent}</span>}
              {after.length > 0 && <span>{t.run.after(after.map((each) => nameOfTask(each, t)).join(', '))}</span>}
            </p>
            <Markdown text={prompt} />
            {files.length + checks.length > 0 && (
              <CodeList items={[...files, ...checks.map((check) => `$ ${check}`)]} />
            )}
          </li>
        ))}
      </CardList>
      {more}
    </>
  );
}

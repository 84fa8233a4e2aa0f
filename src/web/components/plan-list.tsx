import type { PlanTask } from '../../core/plan/schema.js';
import { useWords } from '../stores/preferences.js';
import { Markdown } from './markdown.js';
import { useMore } from './more.js';
import { Codes } from './page.js';
import { CardList } from './ui/card.js';

/** Tasks that are proposed. Their checks are commands, so whoever approves them sees those too. */
export function PlanList({ tasks }: { tasks: readonly PlanTask[] }) {
  const words = useWords();
  const [shown, more] = useMore(tasks, 30);
  return (
    <>
      <CardList>
        {shown.map(({ id, prompt, agent, after, files, checks }, index) => (
          <li key={index} className="space-y-1.5 px-3 py-2.5">
            <p className="flex flex-wrap items-baseline gap-x-3 text-xs wrap-anywhere text-muted-foreground">
              <span className="font-mono text-sm font-medium text-foreground">{id}</span>
              {agent && <span>{agent}</span>}
              {after.length > 0 && <span>{words.run.after(after.join(', '))}</span>}
            </p>
            <Markdown text={prompt} />
            {files.length + checks.length > 0 && <Codes items={[...files, ...checks.map((check) => `$ ${check}`)]} />}
          </li>
        ))}
      </CardList>
      {more}
    </>
  );
}

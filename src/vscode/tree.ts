import { Disposable, EventEmitter, window, type TreeDataProvider } from 'vscode';
import type { LiveConnection } from '../api/index.js';
import { needsPerson } from '../core/run/state.js';
import type { RunView } from '../core/views/run-view.js';
import { idOf, treeItemOf, type Item, type RunItem } from './items.js';
import { t } from './language.js';
import type { Project } from './project.js';
import type { Projects } from './projects.js';

const MAX_RUNS = 50;

interface RunWatch {
  live: LiveConnection;
  view?: RunView;
  stop: () => void;
}

/** Runs, with their meetings and tasks. A run is watched in detail only while it is expanded. */
export class RunTree implements TreeDataProvider<Item> {
  readonly #changed = new EventEmitter<undefined>();
  readonly onDidChangeTreeData = this.#changed.event;
  readonly getTreeItem = treeItemOf;
  readonly #opened = new Map<string, RunWatch>();
  readonly #disposables: Disposable;

  constructor(private readonly projects: Projects) {
    const view = window.createTreeView('swarm.runs', { treeDataProvider: this });
    this.#disposables = Disposable.from(
      view,
      view.onDidCollapseElement(({ element }) => this.#close(idOf(element))),
      view.onDidExpandElement(({ element }) => element.kind === 'run' && this.#open(element)),
      projects.onDidChange(() => {
        const waiting = projects.runs.filter(({ run }) => needsPerson(run)).length;
        view.badge = waiting > 0 ? { value: waiting, tooltip: t('Runs that need you') } : undefined;
        const listed = new Set(projects.all.flatMap(runsOf).map(idOf));
        for (const id of this.#opened.keys()) if (!listed.has(id)) this.#close(id);
        this.#changed.fire(undefined);
      }),
    );
  }

  getChildren(item?: Item): Item[] {
    const { all } = this.projects;
    if (!item) return all.length > 1 ? all.map((project) => ({ kind: 'project', project })) : all.flatMap(runsOf);
    if (item.kind === 'project') return runsOf(item.project);
    if (item.kind !== 'run') return [];
    const { meetings = [], tasks = [] } = this.#open(item) ?? {};
    return [
      ...meetings.map((meeting): Item => ({ ...item, kind: 'meeting', meeting })),
      ...tasks.map((task): Item => ({ ...item, kind: 'task', task })),
    ];
  }

  dispose(): void {
    this.#disposables.dispose();
  }

  /** Undefined until the service has answered, upon which the tree is drawn again. */
  #open(item: RunItem): RunView | undefined {
    const [id, live] = [idOf(item), item.project.service?.live];
    const known = this.#opened.get(id);
    if (!live || known?.live === live) return known?.view;
    const onValue = (view: RunView) => {
      opened.view = view;
      this.#changed.fire(undefined);
    };
    const opened: RunWatch = { live, stop: live.watch('run', { run: item.run.run }, { onValue }) };
    this.#opened.set(id, opened);
    return undefined;
  }

  #close(id: string): void {
    this.#opened.get(id)?.stop();
    this.#opened.delete(id);
  }
}

function runsOf(project: Project): RunItem[] {
  const inOrder = project.runs.toSorted((a, b) => Number(needsPerson(b)) - Number(needsPerson(a)));
  return inOrder.slice(0, MAX_RUNS).map((run) => ({ kind: 'run', project, run }));
}

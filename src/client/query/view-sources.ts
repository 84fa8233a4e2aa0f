import type { StatusSource } from '../../core/views/live-view.js';
import { readyService } from '../../service-control/service-record.js';
import type { Project } from '../project.js';

/** The sources of a view: the run records, and live statuses from either queries or the status cache. */
export interface ViewSources {
  project: Project;
  statuses: StatusSource;
}

/** Returns null unless the service runs the embedded Temporal server, the only server whose Web UI is known. */
export function temporalUrl({ state }: Project, workflow: string): string | null {
  const { ui, namespace = '' } = readyService(state)?.endpoint ?? {};
  return ui ? `${ui}/namespaces/${namespace}/workflows/${encodeURIComponent(workflow)}` : null;
}

import type { StatusSource } from '../../core/views/live-view.js';
import { readyService } from '../../service-control/service-record.js';
import type { Project } from '../project.js';

/** Where a view is put together from: the records, and either queries or what workflows have posted. */
export interface ViewSources {
  project: Project;
  statuses: StatusSource;
}

/** Null unless the service is running with its embedded server, since only that one's Web UI is known. */
export function temporalUrl({ state }: Project, workflow: string): string | null {
  const { ui, namespace = '' } = readyService(state)?.endpoint ?? {};
  return ui ? `${ui}/namespaces/${namespace}/workflows/${encodeURIComponent(workflow)}` : null;
}

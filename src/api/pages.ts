// The URL paths of the web app's pages.
const encode = encodeURIComponent;

export const pathTo = {
  run: (run: string) => `/runs/${encode(run)}`,
  task: (run: string, task: string) => `/runs/${encode(run)}/tasks/${encode(task)}`,
  meeting: (run: string, meeting: string) => `/runs/${encode(run)}/meetings/${encode(meeting)}`,
};

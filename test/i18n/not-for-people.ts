/** The English in the sources that needs no translation, because an agent or a program reads it. */
export const NOT_FOR_PEOPLE = {
  /** The starts of paths. */
  files: [
    // What agents and models are told.
    'src/prompts/',
    'src/mcp/',
    'src/agents/tools/',
    'src/core/meeting/replies.ts',
    'activities/team/tools.ts',
    // These have their own wording for each language.
    'src/core/summary/labels.ts',
    'src/core/views/candidate-table.ts',
    'src/core/views/time-text.ts',
    'src/records/minutes/labels.ts',
    'src/records/report/labels.ts',
    // Scripts, commands, the contents of files, and the API's reference.
    'src/api/routes.ts',
    'src/client/submit/id-words.ts',
    'src/config/detect.ts',
    'src/config/lock-files.ts',
    'src/config/minutes-template.ts',
    'src/config/scaffold.ts',
    'src/config/settings-template.ts',
    'src/core/checks/patch.ts',
    'src/core/landing/commit-message.ts',
    'src/core/paths/generated.ts',
    'src/environment/python/',
    'src/git/shell-pool.ts',
    'src/sandbox/bubblewrap.ts',
    'src/sandbox/credentials.ts',
    'src/sandbox/seatbelt.ts',
  ],
  /** Functions whose arguments are schema descriptions, commands, or lines of the service's own log. */
  calls: /(\.describe|\.meta|^examples|\bsuggest|^RegExp|^(log|logger)\.(debug|info|warn|error))$/,
  /** Options, and commands that are shown to be copied. */
  commands:
    /^((-\w, )?--?[a-zA-Z-]+ [<[]\S+$|(swarm|npm|git show) |(answer|apply|approve|arrive|cancel|discard|logs|reject|resume|retry|revert|revise|wait) \{\})/,
};

// The conventional names of what tools generate. Each function takes a path from the root of a worktree.

const names = (alternatives: string) => new RegExp(`(^|/)(${alternatives.split(' ').join('|')})(/|$)`);

/** No project commits these folders on purpose. */
const DEPENDENCIES = names(
  String.raw`node_modules bower_components jspm_packages \.venv __pypackages__ \.tox \.nox \.pixi \.terraform \.pnpm-store`,
);
/** These belong to an installation if `setup` creates them, but a task may also add such a path as source code. */
const INSTALLED = names(
  String.raw`vendor \.?_?deps third[_-]party Pods \.bundle \.yarn \.pnp\.[\w.]+ \.eggs [^/]+\.egg-info \.dart_tool \.husky/_ _version\.py`,
);
/** These caches know their own inputs, so an old entry cannot change a result. */
const CACHES = names(String.raw`\.gradle \.mypy_cache \.ruff_cache \.ccache \.?zig-cache \.turbo`);
const SCRATCH = names(String.raw`__pycache__ \.pytest_cache \.DS_Store [^/]+\.(pyc|log|tmp|swp|pid)`);
const BUILD_OUTPUT = names(
  String.raw`dist _?build out target obj tmp coverage htmlcov test-results \.(cache|next|nuxt|svelte-kit|nyc_output|hypothesis|coverage|eslintcache) [^/]+\.(o|a|so|class|tsbuildinfo)`,
);

export function isDependency(path: string): boolean {
  return DEPENDENCIES.test(path);
}

export function mayBeInstalled(path: string): boolean {
  return DEPENDENCIES.test(path) || INSTALLED.test(path);
}

export function isSelfCheckingCache(path: string): boolean {
  return CACHES.test(path);
}

/** Running any program may leave these behind. */
export function isScratch(path: string): boolean {
  return SCRATCH.test(path);
}

export function isGenerated(path: string): boolean {
  return [CACHES, SCRATCH, BUILD_OUTPUT].some((pattern) => pattern.test(path)) || path.includes('.egg-info');
}

// Writes the JSON Schemas of the files that people edit, for the package and the VS Code extension.
import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { root } from './steps.js';

/** @type {typeof import('../src/config/editor-schemas.js')} */
const { SCHEMA_FILES } = await import(new URL('../dist/src/config/editor-schemas.js', import.meta.url).href);
const folder = join(root, 'dist/schemas');
mkdirSync(folder, { recursive: true });
for (const [path, text] of SCHEMA_FILES) writeFileSync(join(folder, basename(path)), text());

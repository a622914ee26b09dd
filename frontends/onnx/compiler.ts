/** What a session needs only when the cache misses. Importing this loads every dialect and pass. */
export { compileKeyed } from '../../api/jit.ts';
export { importModel } from './import.ts';
export { OPERATORS } from './operators/index.ts';

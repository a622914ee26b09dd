import { consoleWriter } from './console-lines.ts';
import type * as Node from './host.ts';

export { engineTarget as hostTarget } from './wasm/tuning.ts';

export const printOnHost: typeof Node.printOnHost = consoleWriter();

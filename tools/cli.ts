import { processIo } from './io.ts';
import { main } from './main.ts';

/** Runs `terrace` as this process. The loader in `dist/` calls this. */
export function start(args: string[]): Promise<number> {
  return main(args, processIo());
}

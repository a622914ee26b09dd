/** Where a program's time went. */
import type { Peak } from './peak.ts';

/** One kernel of a profile. Its counts are totals over all its runs. */
export interface KernelProfile {
  /** The name of the op in the source, such as `linalg.matmul`. */
  readonly op: string;
  /** The name in its location, as of an ONNX node, or else `file:line:column`. */
  readonly place: string;
  /** The trip counts of its loops: `128x?x64`. */
  readonly shape: string;
  readonly calls: number;
  readonly seconds: number;
  /** The arithmetic that its ops state. A multiply-add is two, and a math function one. */
  readonly operations: number;
  /** The size of its buffers. */
  readonly bytes: number;
  /** Of the machine's two peaks, the one that it comes nearer to, and its share of that. Buffers in cache may exceed 1. */
  readonly limit: 'arithmetic' | 'bandwidth';
  readonly share: number;
}

const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
const billions = (count: number): string => (count / 1e9).toFixed(1);

interface Column {
  readonly title: string;
  readonly isText?: boolean;
  cell(kernel: KernelProfile, totalSeconds: number): string;
}

const COLUMNS: readonly Column[] = [
  { title: 'ms', cell: ({ seconds }) => (1e3 * seconds).toFixed(3) },
  { title: 'time', cell: ({ seconds }, total) => percent(seconds / total) },
  { title: 'calls', cell: ({ calls }) => `${calls}` },
  { title: 'GFLOP/s', cell: ({ operations, seconds }) => billions(operations / seconds) },
  { title: 'GB/s', cell: ({ bytes, seconds }) => billions(bytes / seconds) },
  { title: 'peak', cell: ({ share }) => percent(share) },
  { title: 'of', isText: true, cell: ({ limit }) => limit },
  { title: 'op', isText: true, cell: ({ op }) => op },
  { title: 'loops', isText: true, cell: ({ shape }) => shape },
  // A name may hold line breaks or a terminal's escapes.
  { title: 'place', isText: true, cell: ({ place }) => place.replace(/\p{Cc}/gu, ' ') },
];

/** The kernels that ran, slowest first. As a string, it is a table. */
export class Profile {
  constructor(
    readonly kernels: readonly KernelProfile[],
    readonly peak: Peak,
  ) {}

  /** The time in all kernels. */
  get seconds(): number {
    return this.kernels.reduce((sum, { seconds }) => sum + seconds, 0);
  }

  toString(): string {
    const { kernels, peak, seconds } = this;
    const columns = COLUMNS.map(({ title, isText, cell }) => {
      const cells = [title, ...kernels.map((kernel) => cell(kernel, seconds))];
      const width = cells.reduce((most, { length }) => Math.max(most, length), 0);
      return cells.map((text) => (isText ? text.padEnd(width) : text.padStart(width)));
    });
    const rows = columns[0].map((_, row) => columns.map((cells) => cells[row]).join('  '));
    const peaks = `${billions(peak.operations)} GFLOP/s on f32 and ${billions(peak.bytes)} GB/s from memory`;
    const summary = `${(1e3 * seconds).toFixed(3)} ms in kernels; the machine's peaks are ${peaks}`;
    return [...rows, summary].map((line) => `${line.trimEnd()}\n`).join('');
  }
}

/** Turns the counters of a program that was built with `profile` into profiles. */
import { COUNTERS, type KernelLabel, PROFILE_READER } from '../../passes/program/timing.ts';
import type { BackEnd, BoundFunction, Loaded, StepOptions } from '../back-end.ts';
import type { Entry } from '../calling/signature.ts';
import { bytesOf } from '../calling/values.ts';
import { measurePeak, type Peak } from './peak.ts';
import { type KernelProfile, Profile } from './profile.ts';

/** Kernels are made from level 2 on, and only by a back end that compiles. */
export function whyNoProfile({ name }: BackEnd, { optLevel = 0 }: StepOptions): string | undefined {
  if (name === 'interpret') return 'the interpreter has no kernels to profile';
  return optLevel < 2 ? `there are no kernels to profile at level ${optLevel}; use level 2 or 3` : undefined;
}

function describe({ hasDoubles, ...label }: KernelLabel, counts: readonly number[], peak: Peak): KernelProfile {
  const [calls, nanoseconds, operations, bytes] = counts;
  const seconds = Math.max(1, nanoseconds) / 1e9;
  const arithmetic = ((hasDoubles ? 2 : 1) * operations) / seconds / peak.operations;
  const bandwidth = bytes / seconds / peak.bytes;
  const limit = arithmetic > bandwidth ? 'arithmetic' : 'bandwidth';
  return { ...label, calls, seconds, operations, bytes, limit, share: Math.max(arithmetic, bandwidth) };
}

export class ProfileReader {
  private readonly reader: BoundFunction;
  private earlier: readonly bigint[] = [];

  constructor(
    loaded: Loaded,
    entries: readonly Entry[],
    private readonly backEnd: BackEnd,
    private readonly options: StepOptions,
  ) {
    [this.reader] = entries.filter(({ name }) => name === PROFILE_READER).map((entry) => loaded.bind(entry));
  }

  /** What has run since the last time. */
  read(): Profile {
    const [json, words] = this.reader.call([]).flatMap((view) => (typeof view === 'object' ? bytesOf(view.data) : []));
    const labels: KernelLabel[] = JSON.parse(new TextDecoder().decode(json));
    const totals = [...new BigInt64Array(words.slice().buffer)];
    const counts = totals.map((total, i) => Number(total - (this.earlier[i] ?? 0n)));
    this.earlier = totals;
    const peak = measurePeak(this.backEnd, this.options);
    const kernels = labels
      .map((label, i) => describe(label, counts.slice(i * COUNTERS.length, (i + 1) * COUNTERS.length), peak))
      .filter(({ calls }) => calls > 0);
    return new Profile(
      kernels.sort((a, b) => b.seconds - a.seconds),
      peak,
    );
  }
}

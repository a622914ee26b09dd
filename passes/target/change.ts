import { type Draft, produce } from 'immer';
import type { Target } from './target.ts';

/** A frozen copy of `target` with the edits made to the draft. Apart from the presets, so that they do not load immer. */
export function changeTarget(target: Target, edit: (draft: Draft<Target>) => void): Target {
  return produce(target, (draft) => {
    edit(draft);
  });
}

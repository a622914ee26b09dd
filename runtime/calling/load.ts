/** From a module to a program. */
import { cloneOp, type ModuleOp, parseModule, verify } from '../../ir/index.ts';
import { addProfileReader } from '../../passes/program/timing.ts';
import { type BackEnd, type Boundary, type Loaded, type LoadOptions, lowerAndLoad } from '../back-end.ts';
import { ProfileReader, whyNoProfile } from '../profile/reader.ts';
import { type Engine, type Program, type ProgramOptions, programOf } from './program.ts';
import { surfaceOf } from './surface-of.ts';

/** The back end gets a module of its own, which it may change. */
export function ownModule(source: string | ModuleOp, backEnd: BackEnd, options: LoadOptions): ModuleOp {
  if (typeof source !== 'string') verify(source);
  const module = typeof source === 'string' ? parseModule(source) : cloneOp(source);
  const obstacle = options.profile && whyNoProfile(backEnd, options);
  if (obstacle) throw new RangeError(obstacle);
  // Only the functions that are there from the start can be called. The passes give this one its kernels.
  if (options.profile) addProfileReader(module, []);
  return module;
}

export function engineOf(backEnd: BackEnd, options: LoadOptions): Engine {
  if (!options.profile) return backEnd;
  return { ...backEnd, profilesOf: (loaded, entries) => new ProfileReader(loaded, entries, backEnd, options) };
}

export function loadProgram(
  source: string | ModuleOp,
  backEnd: BackEnd,
  options: ProgramOptions & LoadOptions,
  notices: string[] = [],
): Program {
  const module = ownModule(source, backEnd, options);
  const load = (boundary: Boundary, given: LoadOptions): Loaded =>
    lowerAndLoad(backEnd, backEnd.load, module, boundary, given);
  return programOf(surfaceOf(module), engineOf(backEnd, options), options, load, notices);
}

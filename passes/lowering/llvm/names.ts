import * as func from '../../../dialects/func/index.ts';
import { FunctionLike, type Operation } from '../../../ir/index.ts';

export const C_INTERFACE_ATTR = 'llvm.emit_c_interface';

/** Marks a declared function that gets a body after it is lowered, as a callback does. */
export const OWN_ATTR = 'terrace.own';

/** Whether a symbol only declares the function that the linker knows by its name. */
export function declaresExternal(symbol: Operation): boolean {
  return FunctionLike.of(symbol)?.body.isEmpty === true && !symbol.attrs.has(OWN_ATTR) && !forwardsToC(symbol);
}

/** The declaration of `@f` with a C interface becomes a body that calls `@_mlir_ciface_f`. */
const forwardsToC = (symbol: Operation): boolean => symbol.is(func.Func) && symbol.attrs.has(C_INTERFACE_ATTR);

/** On an allocation, and then on its call of `malloc`: the memory is worth keeping for the next call. */
export const ARENA_ATTR = 'terrace.arena';

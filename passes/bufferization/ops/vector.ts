import * as vector from '../../../dialects/vector/index.ts';
import { typesOf } from '../../../ir/index.ts';
import { Bufferizable, isTensor } from '../interface.ts';
import { destinationStyleView } from './destination-style.ts';

Bufferizable.implement(vector.TransferRead, (op) => ({
  bufferize: (rw) => rw.setOperand(op.uses[0], rw.buffer(op.base)),
}));

Bufferizable.implement(vector.TransferWrite, (op) =>
  destinationStyleView(op, () => !vector.coversBase(vector.transferOf(op))),
);

// The mask converts its terminator along with itself.
Bufferizable.implement(vector.Yield, (op) => ({
  role: (use) => ({ reads: true, mustBeInPlace: true, becomes: op.parentOp?.results.slice(use.index, use.index + 1) }),
  bufferize: () => undefined,
}));

Bufferizable.implement(vector.Mask, (op) => ({
  runsOnce: true,
  bufferType: (result, types) => types.typeOf(op.maskRegion.entry.terminator.operands[result.index]),
  bufferize(rw) {
    const block = op.maskRegion.entry;
    const masked = vector.maskedOpOf(op);
    if (masked) rw.bufferize(masked);
    const yielded = block.terminator.operands;
    const buffers = yielded.map((value) => (isTensor(value) ? rw.buffer(value) : undefined));
    const others = yielded.filter((value) => !isTensor(value));
    rw.modify(block.terminator, () => block.terminator.setOperands(others));
    for (const { op: bridge } of yielded.filter(isTensor)) if (bridge?.block === block) rw.erase(bridge);
    const { results } = rw.recreate(op, { results: typesOf(others) });
    return yielded.map((value, i) => buffers[i] ?? results[others.indexOf(value)]);
  },
}));

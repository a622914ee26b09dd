/** What a loop, or the jump back to its start, tells LLVM's loop passes. */
import { defineAttr, type NamedAttr, type Operation, type Parser } from '../../ir/index.ts';

function parseDisable(p: Parser): boolean {
  return p.enclosed('<', () => {
    p.expect('disable');
    p.expect('=');
    return p.choice(['true', 'false']) === 'true';
  });
}

const spellDisable = (isDisabled: boolean): string => `<disable = ${isDisabled}>`;

const LoopUnroll = defineAttr<boolean>('llvm.loop_unroll', { parse: parseDisable, spell: spellDisable });

/** The parameter says whether unrolling is disabled. */
const LoopAnnotation = defineAttr<boolean>('llvm.loop_annotation', {
  parse: (p) =>
    p.enclosed('<', () => {
      p.expect('unroll');
      p.expect('=');
      if (p.at('<')) return parseDisable(p);
      const unroll = p.attribute();
      return LoopUnroll.test(unroll) ? unroll.params : p.fail(`expected a #llvm.loop_unroll, not ${unroll}`);
    }),
  spell: (isDisabled) => `<unroll = ${spellDisable(isDisabled)}>`,
});

const NAME = 'loop_annotation';

export const NO_UNROLLING: NamedAttr = [NAME, LoopAnnotation.get(true)];

export function forbidUnrolling(op: Operation): void {
  op.setAttr(...NO_UNROLLING);
}

export function forbidsUnrolling(op: Operation): boolean {
  const annotation = op.attrs.get(NAME);
  return LoopAnnotation.test(annotation) && annotation.params;
}

import {
  anyFloat,
  constraint,
  type DialectType,
  defineType,
  FloatAttr,
  type FloatType,
  f64,
  type IntegerType,
  type Parser,
  type Type,
} from '../../ir/index.ts';
import { bitsOfStorage, checkStorage, parseStorage, type Storage, spellStorage } from './storage.ts';
import { checkUniform, parseUniform, spellUniform, type Uniform } from './uniform.ts';

const inTensors = { containers: ['tensor'] } as const;

/** `!quant.uniform<i8:f32, 0.5:3>`: the stored integer `q` stands for `(q - 3) * 0.5`. At run time it is its signless bits. */
export const UniformType = defineType<Uniform>('quant.uniform', {
  ...inTensors,
  summary: 'Integers that stand for evenly spaced real numbers, with one scale in all, or one for each slice or block.',
  parse: (p) => p.enclosed('<', () => parseUniform(p)),
  spell: (uniform) => `<${spellUniform(uniform)}>`,
  verify: checkUniform,
  sample: (sampler, { storage }) =>
    bitsOfStorage(storage).wrap(storage.min + BigInt(sampler.below(Number(storage.max - storage.min) + 1))),
});

/** `!quant.any<i8:f32>`. */
export const AnyType = defineType<{ storage: Storage; expressed?: FloatType }>('quant.any', {
  ...inTensors,
  summary: 'Integers that stand for real numbers in a way that is not chosen yet.',
  parse: (p) =>
    p.enclosed('<', () => ({
      storage: parseStorage(p),
      expressed: p.accept(':') ? p.typeOfKind(anyFloat) : undefined,
    })),
  spell: ({ storage, expressed }) => `<${spellStorage(storage)}${expressed ? `:${expressed}` : ''}>`,
  verify: ({ storage }) => checkStorage(storage),
});

function parseLimits(p: Parser): { min: number; max: number } {
  const min = p.float();
  p.expect(':');
  return { min, max: p.float() };
}

/** `!quant.calibrated<f32<-1.0:1.0>>`. */
export const CalibratedType = defineType<{ expressed: FloatType; min: number; max: number }>('quant.calibrated', {
  ...inTensors,
  summary: 'Floats whose range has been measured.',
  parse: (p) =>
    p.enclosed('<', () => ({ expressed: p.typeOfKind(anyFloat), ...p.enclosed('<', () => parseLimits(p)) })),
  spell: ({ expressed, min, max }) =>
    `<${expressed}<${[min, max].map((x) => FloatAttr.get(x, f64).literal).join(':')}>>`,
  verify: ({ min, max }) => (max <= min ? `needs a least value below the greatest, not ${min} and ${max}` : undefined),
});

/** Passes every type of the dialect. */
export const anyQuantized = constraint(
  'a quantized type',
  (type): type is DialectType => UniformType.test(type) || AnyType.test(type) || CalibratedType.test(type),
);

/** How a quantized type is stored. Undefined for a calibrated type, and for types that are not quantized. */
export function storageOf(type: Type): Storage | undefined {
  return UniformType.test(type) || AnyType.test(type) ? type.params.storage : undefined;
}

/** The signless integer type that holds a quantized type's bits. */
export function storageTypeOf(type: Type): IntegerType | undefined {
  const storage = storageOf(type);
  return storage && bitsOfStorage(storage);
}

/** The type of the floats that a quantized type stands for. */
export function expressedTypeOf(type: Type): FloatType | undefined {
  return UniformType.test(type) || AnyType.test(type) || CalibratedType.test(type) ? type.params.expressed : undefined;
}

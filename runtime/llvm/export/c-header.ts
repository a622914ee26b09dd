/** Declarations that let C and C++ call a module's public functions. */
import * as func from '../../../dialects/func/index.ts';
import * as llvm from '../../../dialects/llvm/index.ts';
import {
  DictionaryAttr,
  f32,
  f64,
  IntegerType,
  i1,
  isIntType,
  isMemRefType,
  isNumberType,
  MemRefType,
  type ModuleOp,
  type Type,
  UnitAttr,
  UnrankedMemRefType,
  update,
  visibilityOf,
} from '../../../ir/index.ts';
import { cInterfaceName } from '../../../passes/lowering/llvm/c-interface.ts';
import { C_INTERFACE_ATTR } from '../../../passes/lowering/llvm/names.ts';

/** The keywords of C23, C++23 and their GNU dialects, and what compilers define without an underscore. */
const RESERVED = new Set(
  `alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t char32_t class co_await
  co_return co_yield compl concept const const_cast consteval constexpr constinit continue decltype default delete do
  double dynamic_cast else enum explicit export extern false float for friend goto i386 if inline int linux long main
  mutable namespace new noexcept not not_eq nullptr operator or or_eq private protected public register
  reinterpret_cast requires restrict return short signed sizeof static static_assert static_cast std struct switch template
  this thread_local throw true try typedef typeid typename typeof typeof_unqual union unix unsigned using virtual void
  volatile wchar_t while xor xor_eq`.split(/\s+/),
);
/** Compilers' own words, and the names of <stdint.h>. */
const RESERVED_FORMS =
  /^_(Alignas|Alignof|Atomic|BitInt|Bool|Complex|Decimal\d+|Float\d+x?|Generic|Imaginary|Noreturn|Pragma|Static_assert|Thread_local)$|^__(\w+__|asm|attribute|const|inline|int128|restrict|signed|thread|typeof|volatile)$|^u?int\w*_t$|^(U?INT\w*|PTRDIFF|SIZE|SIG_ATOMIC|WCHAR|WINT)_(MIN|MAX|WIDTH|C)$/;

function scalarName(type: Type): string | undefined {
  if (type === f32 || type === f64) return type === f32 ? 'float' : 'double';
  if (type === i1) return 'bool';
  if (type === llvm.ptr) return 'void *';
  if (!isIntType(type) || ![8, 16, 32, 64].includes(type.width)) return undefined;
  return `${type instanceof IntegerType && type.signedness === 'unsigned' ? 'u' : ''}int${type.width}_t`;
}

class Header {
  private readonly structs = new Map<string, string>();
  private readonly prototypes: string[] = [];

  private struct(name: string, fields: readonly string[]): string {
    const body = `typedef struct {\n${fields.map((field) => `  ${field};\n`).join('')}} ${name};\n`;
    // Two headers may need the same struct.
    this.structs.set(name, `#ifndef ${name}_defined\n#define ${name}_defined\n${body}#endif\n`);
    return name;
  }

  private typeName(type: Type): string | undefined {
    if (type instanceof UnrankedMemRefType)
      return this.struct('terrace_unranked_memref', ['int64_t rank', 'void *descriptor']);
    if (!(type instanceof MemRefType)) return scalarName(type);
    const element = isNumberType(type.element) ? scalarName(type.element) : undefined;
    const dims = type.rank > 0 ? ['sizes', 'strides'].map((field) => `int64_t ${field}[${type.rank}]`) : [];
    const pointers = ['allocated', 'aligned'].map((field) => `${element ?? 'void'} *${field}`);
    return this.struct(`terrace_memref_${type.rank}d_${element ? type.element : 'opaque'}`, [
      ...pointers,
      'int64_t offset',
      ...dims,
    ]);
  }

  /** Declares a function, and marks it so that its code fits the declaration. Otherwise says why C cannot call it. */
  declare(op: func.FuncOp): string | undefined {
    const { inputs, results } = op.functionType;
    const isWrapped = results.length > 1 || [...inputs, ...results].some(isMemRefType);
    const name = isWrapped ? cInterfaceName(op.symName) : op.symName;
    if (!/^[a-zA-Z_]\w*$/.test(name) || RESERVED.has(name) || RESERVED_FORMS.test(name))
      return 'C does not allow its name, or C++ does not';
    const foreign = [...inputs, ...results].find((type) => !isMemRefType(type) && !scalarName(type));
    if (foreign) return `C has no ${foreign}`;
    const parameters = inputs.map((type, i) => `${this.typeName(type)} ${isMemRefType(type) ? '*' : ''}arg${i}`);
    const names = results.map((type) => this.typeName(type));
    const returnsStruct = results.length > 1 || results.some(isMemRefType);
    const result =
      results.length > 1
        ? this.struct(
            `${op.symName}_results`.replace(/^\d/, '_$&'),
            names.map((type, i) => `${type} result${i}`),
          )
        : (names[0] ?? 'void');
    const list = returnsStruct ? [`${result} *result`, ...parameters] : parameters;
    this.prototypes.push(`${returnsStruct ? 'void' : result} ${name}(${list.join(', ') || 'void'});\n`);
    if (isWrapped) op.setAttr(C_INTERFACE_ATTR, UnitAttr.instance);
    if (!returnsStruct && results.length > 0) extendResult(op, results[0]);
    return undefined;
  }

  toString(): string {
    const declarations = `#ifdef __cplusplus\nextern "C" {\n#endif\n\n${this.prototypes.join('')}\n#ifdef __cplusplus\n}\n#endif\n`;
    return [
      '/* Written by terrace compile. */\n#pragma once\n\n#include <stdbool.h>\n#include <stdint.h>\n',
      ...this.structs.values(),
      declarations,
    ].join('\n');
  }
}

/** C expects a narrow result to fill its register. */
function extendResult(op: func.FuncOp, type: Type): void {
  if (!(type instanceof IntegerType) || type.width >= 64) return;
  const isUnsigned = type === i1 || (type.signedness === 'unsigned' && type.width < 32);
  update(op, {
    resAttrs: [
      (op.resAttrs?.[0] ?? DictionaryAttr.empty).with(isUnsigned ? 'llvm.zeroext' : 'llvm.signext', UnitAttr.instance),
    ],
  });
}

/**
 * Gives the header for a bufferized module, whose functions it marks to match. `skipped` hears of each public function
 * that C cannot call.
 */
export function declareForC(module: ModuleOp, skipped: (op: func.FuncOp, reason: string) => void): string {
  const header = new Header();
  for (const op of module.body.entry.ops) {
    if (!op.is(func.Func) || op.body.isEmpty || visibilityOf(op) !== 'public') continue;
    const reason = header.declare(op);
    if (reason) skipped(op, reason);
  }
  return `${header}`;
}

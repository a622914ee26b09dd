import { Builder, endOf, Module, type ModuleOp, NONE, verify } from '../ir/index.ts';

/** A new module, verified. `build` is given a builder that adds to it. */
export function buildModule(build: (builder: Builder) => unknown): ModuleOp {
  const builder = new Builder();
  const module = builder.create(Module, { body: builder.region(NONE) });
  builder.at(endOf(module.body.entry), () => build(builder));
  verify(module);
  return module;
}

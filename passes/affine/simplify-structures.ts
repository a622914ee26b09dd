import * as affine from '../../dialects/affine/index.ts';
import {
  AffineMapAttr,
  type Attribute,
  anyOp,
  canonicalPatternsOf,
  definePass,
  IntegerSetAttr,
  rewriteOps,
  simplifyIntegerSet,
  simplifyMap,
} from '../../ir/index.ts';

function simplifyAttr(attr: Attribute | undefined): Attribute | undefined {
  if (attr instanceof AffineMapAttr) return AffineMapAttr.get(simplifyMap(attr.value));
  return attr instanceof IntegerSetAttr ? IntegerSetAttr.get(simplifyIntegerSet(attr.value)) : attr;
}

definePass('affine-simplify-structures', {
  summary: 'Simplifies the affine maps and integer sets of all ops, and then the affine ops that use them.',
  run(root) {
    root.walk((op) => {
      const names = [...op.def.layout.propsByName.keys(), ...op.attrs.entries.map(([name]) => name)];
      for (const name of op.def.isRegistered ? names : op.attrs.entries.map(([key]) => key)) {
        const simple = simplifyAttr(op.getAttr(name));
        if (simple !== op.getAttr(name)) op.setAttr(name, simple);
      }
    });
    const ops = root.findAll(anyOp(affine.For, affine.If, affine.Apply));
    rewriteOps(ops, canonicalPatternsOf(affine.For, affine.If, affine.Apply));
  },
});

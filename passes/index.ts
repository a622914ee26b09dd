/** Importing this registers every dialect and pass that Terrace ships. */
import '../dialects/index.ts';
import './compat/aliases.ts';
import './affine/index.ts';
import './memref/index.ts';
import './ml_program/index.ts';
import './simplify/index.ts';
import './tensor/index.ts';
import './transform/index.ts';
import './scf/index.ts';
import './conversion/structural.ts';
import './lowering/index.ts';
import './linalg/index.ts';
import './analysis/index.ts';
import './arith/index.ts';
import './math/index.ts';
import './graph/index.ts';
import './kernels/index.ts';
import './loop-vectorizer/index.ts';
import './program/index.ts';
import './pipelines/index.ts';
import './bufferization/index.ts';
import './vector/index.ts';
import './quant/index.ts';
import './tosa/index.ts';
import './compat/older/index.ts';
import { endShippedDeclarations } from '../ir/index.ts';

endShippedDeclarations();

/** Importing this registers every dialect and pass that Terrace ships. */
import '../dialects/index.ts';
import './aliases.ts';
import './affine/index.ts';
import './memref/index.ts';
import './simplify/index.ts';
import './transform/index.ts';
import './scf/index.ts';
import './lowering/index.ts';
import './linalg/index.ts';
import './analysis/index.ts';
import './arith/index.ts';
import './math/index.ts';
import './kernels/index.ts';
import './pipelines/index.ts';
import './bufferization/index.ts';
import './vector/index.ts';
import './older/index.ts';

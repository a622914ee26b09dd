/** Importing this registers every dialect that Terrace ships. */
import './affine/index.ts';
import './arith/index.ts';
import './func/index.ts';
import './index/index.ts';
import './math/index.ts';
import './memref/index.ts';
import './ub/index.ts';
import './tensor/index.ts';
import './cf/index.ts';
import './scf/index.ts';
import './test/index.ts';
import './transform/index.ts';
import './linalg/index.ts';
import './llvm/index.ts';
import './vector/index.ts';
import './bufferization/index.ts';
import './tensor/wrappers.ts';

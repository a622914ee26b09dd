/** Importing this makes the ops of Terrace's own dialects bufferizable. */
import './arith.ts';
import './bufferization.ts';
import './control-flow.ts';
import './func.ts';
import './linalg.ts';
import './scattered.ts';
import './tensor-access.ts';
import './tensor-creation.ts';
import './tensor-views.ts';
import './vector.ts';

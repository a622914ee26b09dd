import './one-shot.ts';
import './pipeline.ts';
import './transform-ops.ts';

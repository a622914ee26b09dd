import './expand-ops.ts';
import './fold-aliases.ts';
import './result-dims.ts';
import './strided-metadata.ts';
import './transform-ops.ts';
import './snapshots.ts';

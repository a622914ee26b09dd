import './expand-index-ops.ts';
import './fusion/index.ts';
import './hoist.ts';
import './normalize.ts';
import './parallelize.ts';
import './permute.ts';
import './simplify-structures.ts';
import './tile.ts';

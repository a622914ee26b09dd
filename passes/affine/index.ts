import './expand-index-ops.ts';

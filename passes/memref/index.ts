import './expand-ops.ts';
import './strided-metadata.ts';

import './expand.ts';
import './extend-types.ts';
import './fuse.ts';

import './expand.ts';
import './extend-types.ts';
import './fuse.ts';

export * from './approximate/index.ts';

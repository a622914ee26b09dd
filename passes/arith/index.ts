import './emulate-floats.ts';
import './expand.ts';

import './lowering/index.ts';
import './masks/index.ts';
import './transfers/index.ts';

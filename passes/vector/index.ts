import './linearize/index.ts';
import './reshaping/index.ts';
import './lowering/index.ts';
import './masks/index.ts';
import './transfers/index.ts';
import './flatten/index.ts';
import './simplify.ts';
import './unit-dims/index.ts';

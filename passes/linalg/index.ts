import './forms/index.ts';
import './convolution/index.ts';
import './layout/index.ts';
import './tiling/index.ts';
import './fusion/index.ts';
import './unit-dims/index.ts';
import './vectorize/index.ts';
import './padding/index.ts';

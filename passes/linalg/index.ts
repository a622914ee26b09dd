import './forms/index.ts';
import './convolution/index.ts';
import './layout/index.ts';
import './tiling/index.ts';

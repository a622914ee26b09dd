import './masks/index.ts';
import './transfers/index.ts';

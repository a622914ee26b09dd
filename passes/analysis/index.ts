import './value-bounds/index.ts';

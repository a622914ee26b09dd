import './one-shot.ts';

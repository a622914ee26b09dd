import './forms/index.ts';

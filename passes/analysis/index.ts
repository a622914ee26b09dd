import './value-bounds/index.ts';
import './ranges/index.ts';

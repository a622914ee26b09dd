/** Importing this gives the vector ops their folds and canonical forms. */
import './elements.ts';
import './extract.ts';
import './masks.ts';
import './memory.ts';
import './reductions.ts';
import './shapes.ts';
import './slices.ts';
import './transfers.ts';

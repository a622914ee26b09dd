import '../../passes/index.ts';

export {
  Extern,
  Func,
  Global,
  GlobalLoad,
  GlobalLoadConst,
  GlobalLoadGraph,
  GlobalStore,
  GlobalStoreGraph,
  Output,
  Return,
  Subgraph,
  Token,
  TokenType,
} from '../../dialects/ml_program/index.ts';

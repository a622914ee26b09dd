import '../../passes/index.ts';

export { Assert, Branch, CondBranch, Switch } from '../../dialects/cf/index.ts';

import './canonical/branch.ts';
import './canonical/switch.ts';

export { Assert, Br, Br as Branch, type BranchOp, CondBranch, type CondBranchOp } from './branches.ts';
export { casesOf, type Destination, defaultOf, Switch, type SwitchCase, type SwitchOp, switchArgs } from './switch.ts';
